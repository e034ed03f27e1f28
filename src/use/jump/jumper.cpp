// Picks the method for a function, and puts the public interface round it.
#include <fmt/core.h>

#include <mutex>

#include "tfun/check.h"
#include "tfun/jump.h"
#include "use/jump/affine.h"
#include "use/jump/gf2.h"
#include "use/jump/interpolation.h"
#include "use/limits_within.h"

namespace tfun {
namespace seek {
namespace {

std::string why_no_pieces(const Pieces& pieces, Width width) {
  if (working_radius(pieces) > pieces.radius) return fmt::format("{} bits are walked", width);
  return fmt::format(
      "no short cut is known: the function is not GF(2)-affine, and its '{}' needs the low {} of "
      "{} bits fixed to be a polynomial",
      info(pieces.cause).name, std::min(pieces.radius, width), width);
}

std::optional<AffineMap> as_affine(const Function& function) {
  const Integer modulus = word_values(function);
  if (function.is_modular()) return modular_affine_map(function.written(), modulus);
  if (function.inputs().size() != 1 || !find_pieces(function.program()).affine) return std::nullopt;
  Evaluator f(function.program());
  return AffineMap(f(1) - f(0), f(0), modulus);
}

std::unique_ptr<Method> method_beyond_affine(const Function& function, const Budget& budget) {
  if (function.is_modular()) {
    return std::make_unique<Walker>(function, "modulo a number, only a x + c has a short cut");
  }
  if (auto map = prove::affine_map(function.program(), budget)) {
    return std::make_unique<Gf2Method>(*std::move(map), function.width());
  }
  const Pieces pieces = find_pieces(function.program());
  if (Interpolation::suits(pieces, function.width())) {
    return std::make_unique<Interpolation>(function, pieces);
  }
  return std::make_unique<Walker>(function, why_no_pieces(pieces, function.width()));
}

void require_permutation(const Function& function, const Budget& budget) {
  const Finding finding =
      check(function, {.only = Property::permutation, .limits = limits_within(budget)}).permutation;
  if (finding.refuted()) {
    throw NoAnswer("the function is not a permutation, so a state has no one state before it");
  }
  if (!finding.proved()) {
    throw OutOfBudget("going backwards needs a permutation, which is not proved: " +
                      finding.reason);
  }
}

std::string in_words(const State& state) {
  std::string text;
  for (const Integer& word : state) text += (text.empty() ? "" : ", ") + to_hex(word);
  return state.size() == 1 ? text : "(" + text + ")";
}

}  // namespace
}  // namespace seek

struct Jumper::State {
  Function function;
  Limits limits;
  std::unique_ptr<seek::Method> method{};
  std::optional<seek::AffinePowers> word_powers{};
  /// Guards what the method keeps, and the flag.
  std::mutex mutex{};
  bool is_permutation = false;
};

Jumper::Jumper(const Function& function, const JumpOptions& options)
    : state_(new State{seek::state_function(function, options.width, "seeking along an orbit"),
                       options.limits}) {
  State& s = *state_;
  if (const std::optional<seek::AffineMap> map = seek::as_affine(s.function)) {
    s.method = std::make_unique<seek::AffineMethod>(*map);
    s.is_permutation = map->is_permutation();
    if (map->is_binary() && map->modulus() <= power_of_two(64)) s.word_powers.emplace(*map);
  } else {
    s.method = seek::method_beyond_affine(s.function, Budget(s.limits));
  }
}

const Function& Jumper::function() const { return state_->function; }
std::string_view Jumper::method() const { return state_->method->name(); }

std::vector<Integer> Jumper::jump(std::span<const Integer> x, const Integer& steps) const {
  State& s = *state_;
  const seek::State from = seek::to_state(s.function, x);
  const std::scoped_lock lock(s.mutex);
  const Budget budget(s.limits);
  if (steps < 0 && !s.is_permutation) {
    seek::require_permutation(s.function, budget);
    s.is_permutation = true;
  }
  return s.method->jump(from, steps, budget);
}

Integer Jumper::distance(std::span<const Integer> from, std::span<const Integer> to) const {
  State& s = *state_;
  const seek::State start = seek::to_state(s.function, from);
  const seek::State end = seek::to_state(s.function, to);
  if (start == end) return 0;
  const std::scoped_lock lock(s.mutex);
  if (std::optional<Integer> steps = s.method->distance(start, end, Budget(s.limits)))
    return *steps;
  throw NoAnswer(
      fmt::format("{} is not on the orbit of {}", seek::in_words(end), seek::in_words(start)));
}

Integer Jumper::period(std::span<const Integer> seed) const {
  State& s = *state_;
  const seek::State start = seek::to_state(s.function, seed);
  const std::scoped_lock lock(s.mutex);
  return s.method->period(start, Budget(s.limits));
}

Integer Jumper::jump(const Integer& x, const Integer& steps) const {
  return jump(std::span(&x, 1), steps).front();
}

Integer Jumper::distance(const Integer& from, const Integer& to) const {
  return distance(std::span(&from, 1), std::span(&to, 1));
}

Integer Jumper::period(const Integer& seed) const { return period(std::span(&seed, 1)); }

std::uint64_t Jumper::advance(std::uint64_t x, std::uint64_t steps) const {
  if (state_->word_powers) return state_->word_powers->advance(x, steps);
  if (seek::word_values(function()) > power_of_two(64)) {
    throw InputError("this function's states do not fit in 64 bits: call jump");
  }
  return low64(jump(x, steps));
}

Integer jump(const Function& function, const Integer& x, const Integer& steps,
             const JumpOptions& options) {
  return Jumper(function, options).jump(x, steps);
}

Integer distance(const Function& function, const Integer& from, const Integer& to,
                 const JumpOptions& options) {
  return Jumper(function, options).distance(from, to);
}

Integer period(const Function& function, const Integer& seed, const JumpOptions& options) {
  return Jumper(function, options).period(seed);
}

}  // namespace tfun
