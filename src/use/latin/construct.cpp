// Squares from permutations.
//
// f(x) + g(y) is the addition table with its rows and columns shuffled. By Euler's argument no
// such table of even order has an orthogonal mate. Nor are two Latin T-functions ever orthogonal:
// their lowest bits would be two squares of order 2. So pairs are made from the XOR table instead.
// u ^ v and u ^ t(v) are Latin and orthogonal if t and 1 + t are both invertible linear maps, and
// multiplication by z modulo z^w + z + 1 is such a t, as that polynomial is 1 at both 0 and 1.
#include <fmt/core.h>

#include <random>

#include "core/builder.h"
#include "lang/print.h"
#include "prove/chooser.h"
#include "tfun/latin.h"
#include "tfun/random.h"
#include "use/requirements.h"

namespace tfun {
namespace latin {
namespace {

using Pair = std::pair<Function, Function>;

constexpr std::uint64_t seeded_operations = 12;

enum class Combination { sum, exclusive_or, twisted };

Function combined(const Pair& parts, Combination how) {
  const Width w = parts.first.width();
  Builder b(w);
  const std::vector<NodeId> cell{b.input("x"), b.input("y")};
  const NodeId u = b.call(parts.first.one_word("a square of two functions"), {&cell[0], 1})[0];
  NodeId v = b.call(parts.second.one_word("a square of two functions"), {&cell[1], 1})[0];
  if (how == Combination::twisted) v = b.bit_xor(b.rotl(v, 1, w), b.shl(b.shr(v, w - 1, w), 1));
  const Program square = b.finish(how == Combination::sum ? b.add(u, v) : b.bit_xor(u, v));
  return {square, lang::print(square)};
}

std::string cell_text(const std::vector<Integer>& words) {
  return words.size() == 1 ? to_hex(words[0])
                           : fmt::format("({}, {})", to_hex(words[0]), to_hex(words[1]));
}

void require_proved(const Finding& finding, std::string_view subject, std::string_view property) {
  if (finding.proved()) return;
  if (!finding.refuted()) {
    throw OutOfBudget(
        fmt::format("{} is not known to be {}: {}", subject, property, finding.reason));
  }
  const std::optional<Witness>& witness = finding.witness;
  const std::string why = witness && witness->kind == Witness::Kind::collision
                              ? fmt::format(": {} and {} have the same value",
                                            cell_text(witness->x), cell_text(witness->y))
                              : "";
  throw NoAnswer(fmt::format("{} is not {}{}", subject, property, why));
}

Pair proved_permutations(const Function& f, const Function& g, const LatinOptions& options) {
  const Budget budget(options.limits);
  const Pair agreed = at_one_width(f, g, options.width);
  const Width width = std::max(agreed.first.at_finite().width(), agreed.second.at_finite().width());
  Pair parts{f.at(width), g.at(width)};
  const auto require_permutation = [&](const Function& part, std::string_view subject) {
    const Program& program = part.one_word("a square of two functions");
    require_proved(prove::choose(program, {.only = Property::permutation}, budget).permutation,
                   subject, "a permutation");
  };
  require_permutation(parts.first, "the first function");
  require_permutation(parts.second, "the second function");
  return parts;
}

Pair seeded_permutations(std::uint64_t seed, const LatinOptions& options) {
  const Width width = options.width.value_or(all_widths) == all_widths ? 64 : *options.width;
  std::mt19937_64 seeds(seed);
  const auto next = [&] {
    const RandomOptions choice{Property::permutation, width, seeds(), options.limits};
    return Function::parse(random_formula(seeded_operations, choice), {.width = width});
  };
  return {next(), next()};
}

Pair orthogonal_functions(const Pair& parts) {
  if (parts.first.width() == 1) throw NoAnswer("no two Latin squares of order 2 are orthogonal");
  return {combined(parts, Combination::exclusive_or), combined(parts, Combination::twisted)};
}

}  // namespace
}  // namespace latin

Function square_of(const Function& f, const Function& g) {
  return latin::combined(at_one_width(f, g), latin::Combination::sum);
}

LatinSquare LatinSquare::from_function(const Function& function, const LatinOptions& options) {
  const Function square = as_square(function.at_finite(options.width));
  require_no_parameters(square.written(), "a square");
  latin::require_proved(check_latin(square, {.limits = options.limits}), "the square", "Latin");
  return LatinSquare(square);
}

LatinSquare LatinSquare::from_functions(const Function& f, const Function& g,
                                        const LatinOptions& options) {
  const latin::Pair parts = latin::proved_permutations(f, g, options);
  return LatinSquare(latin::combined(parts, latin::Combination::sum));
}

LatinSquare LatinSquare::from_seed(std::uint64_t seed, const LatinOptions& options) {
  const latin::Pair parts = latin::seeded_permutations(seed, options);
  return LatinSquare(latin::combined(parts, latin::Combination::sum));
}

std::pair<LatinSquare, LatinSquare> LatinSquare::orthogonal_pair(const Function& f,
                                                                 const Function& g,
                                                                 const LatinOptions& options) {
  const latin::Pair pair = latin::orthogonal_functions(latin::proved_permutations(f, g, options));
  return {LatinSquare(pair.first), LatinSquare(pair.second)};
}

std::pair<LatinSquare, LatinSquare> LatinSquare::orthogonal_pair(std::uint64_t seed,
                                                                 const LatinOptions& options) {
  const latin::Pair pair = latin::orthogonal_functions(latin::seeded_permutations(seed, options));
  return {LatinSquare(pair.first), LatinSquare(pair.second)};
}

}  // namespace tfun
