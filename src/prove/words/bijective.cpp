#include "prove/words/bijective.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/evaluator.h"
#include "prove/chooser.h"
#include "prove/descent.h"
#include "prove/sat/generic_level.h"
#include "prove/words/layers.h"
#include "prove/words/layout.h"

namespace tfun::prove::words {
namespace {

/// A level's map on more words than this is not tabulated, nor its matrix shown.
constexpr std::size_t most_listed_words = 10;

/// Carries a T-function's collision upwards. Where the next level's map at y is onto, some slice
/// there matches the output of x; where it is not, it has a collision of its own.
class CollisionLifter {
 public:
  CollisionLifter(const Program& program, const Witness& narrow, const Budget& budget)
      : f_(program, narrow.parameters), pair_(narrow), budget_(budget) {
    pair_.width = program.width;
    // A fault tends to recur at every level, and one at the top needs no lifting.
    if (narrow.width == program.width || start_again(program.width - 1)) return;
    for (Width level = narrow.width; level < program.width; ++level) {
      if (!match(level)) start_again(level);
    }
  }

  [[nodiscard]] const Witness& collision() const { return pair_; }

 private:
  [[nodiscard]] std::uint64_t slices() const { return std::uint64_t{1} << pair_.y.size(); }

  std::uint64_t image(const std::vector<Integer>& point, Width level) {
    budget_.enforce("extending a collision");
    return slice_of(f_.words(point), level);
  }

  bool match(Width level) {
    const std::uint64_t wanted = image(pair_.x, level);
    for (std::uint64_t slice = 0; slice < slices(); ++slice) {
      pair_.y = with_slice(std::move(pair_.y), level, slice);
      if (image(pair_.y, level) == wanted) return true;
    }
    return false;
  }

  bool start_again(Width level) {
    std::vector<std::optional<std::uint64_t>> source(slices());
    for (std::uint64_t slice = 0; slice < slices(); ++slice) {
      const std::vector<Integer> point = with_slice(pair_.y, level, slice);
      std::optional<std::uint64_t>& earlier = source[image(point, level)];
      if (earlier) {
        pair_.x = with_slice(point, level, *earlier);
        pair_.y = point;
        return true;
      }
      earlier = slice;
    }
    return false;
  }

  Evaluator f_;
  Witness pair_;
  const Budget& budget_;
};

/// Out of time, the narrow collision stays: it refutes every larger width too.
Witness at_full_width(const Program& program, const Witness& narrow, const Budget& budget) try {
  if (program.width == all_widths) return narrow;
  if (program.inputs.size() > most_listed_words) {
    return permutation_by_sat(program, budget).witness.value_or(narrow);
  }
  return CollisionLifter(program, narrow, budget).collision();
} catch (const OutOfBudget&) {
  return narrow;
}

bool has_doubled_term(const Program& program) {
  const std::vector<bool> varying = program.varying();
  const auto is_even = [&](NodeId id) {
    return program.constant(id) != nullptr && !bit_at(program.constant(id)->get_num(), 0);
  };
  for (NodeId id = 0; id < varying.size(); ++id) {
    const Node& node = program.nodes[id];
    const bool doubles =
        node.op == Op::shl || (node.op == Op::mul && (is_even(node.a) || is_even(node.b)));
    if (doubles && varying[id]) return true;
  }
  return false;
}

std::optional<std::string> describe_matrix(const Program& program, const Budget& budget) try {
  if (!sat::GenericLevel::describes(program) || program.inputs.size() > most_listed_words) {
    return std::nullopt;
  }
  std::string rows;
  for (const std::string& row : sat::level_matrix(program, budget)) {
    rows += (rows.empty() ? "" : " ") + row;
  }
  return fmt::format("above bit 0, a level's bit matrix has the rows {}{}", rows,
                     rows.find('*') == std::string::npos ? "" : " (* depends on other bits)");
} catch (const OutOfBudget&) {
  return std::nullopt;
}

Finding bijective_when_packed(const Program& program, Method method, const Budget& budget) {
  if (method == Method::sat) return permutation_by_sat(program, budget);
  const CheckOptions options{.method = method, .only = Property::permutation};
  Finding finding = choose(packed(program), options, budget).permutation;
  // Those would count the bits of the packed word.
  finding.holds_up_to.reset();
  finding.suggestion.clear();
  if (finding.witness) finding.witness = unpacked(program, *finding.witness);
  finding.explanation.insert(finding.explanation.begin(),
                             "the words are taken side by side as one, the first lowest");
  return finding;
}

Finding bijective_by_layers(const Program& program, Method method, const Budget& budget) {
  const Layers layers(program, budget);
  Finding finding{.method = "steps"};
  if (layers.collision()) {
    finding.verdict = Verdict::no;
    finding.witness = layers.collision();
    finding.explanation = {"a step that changes one word loses information"};
  } else if (layers.rest_is_a_selection()) {
    finding.verdict = Verdict::yes;
  } else {
    const bool by_levels = method == Method::automatic && layers.rest().is_t_by_syntax();
    finding = by_levels ? bijective_by_levels(layers.rest(), budget)
                        : bijective_when_packed(layers.rest(), method, budget);
    finding.holds_up_to.reset();
  }
  if (layers.count() == 0) return finding;
  if (finding.witness) {
    if (finding.witness->width != program.width) throw OutOfBudget("no witness was found in time");
    finding.witness = layers.pulled_back(*finding.witness, budget);
  }
  finding.explanation.insert(finding.explanation.begin(), describe_layers(layers.count()));
  return finding;
}

}  // namespace

std::string describe_layers(std::size_t count) {
  return fmt::format(
      "composition rule: it begins with {} that can be undone, each changing one word while the "
      "others stand still",
      count == 1 ? "1 step" : fmt::format("{} steps", count));
}

Finding proved_by_levels(const Program& program, const sat::LevelMaps& maps, const Budget& budget) {
  Finding finding{.verdict = Verdict::yes, .method = "sat"};
  if (const std::optional<std::string> matrix = describe_matrix(program, budget)) {
    if (has_doubled_term(program)) {
      finding.explanation.emplace_back(
          "composition rule F(f(x), 2g(x)): a doubled term reads lower bits alone, so to each "
          "level it is a constant");
    }
    finding.explanation.push_back(*matrix);
  }
  finding.explanation.push_back(fmt::format(
      "for all lower bits, each level's map is {}{}",
      program.inputs.size() == program.outputs.size() ? "a bijection" : "balanced",
      maps.exact_levels <= 1 ? ", whatever the carries are"
                             : fmt::format("; {} needed the exact circuit", maps.exact_levels)));
  return finding;
}

Finding bijective_by_levels(const Program& program, const Budget& budget) {
  sat::LevelMaps maps = sat::check_level_maps(program, 0, budget);
  if (maps.proved == (program.width == all_widths ? every_level : program.width)) {
    return proved_by_levels(program, maps, budget);
  }
  Finding finding{.method = "sat", .reason = maps.reason, .holds_up_to = maps.proved};
  if (!maps.faulty) return finding;
  finding.verdict = Verdict::no;
  finding.explanation = {fmt::format(
      "for some lower bits, the map of bit {} of the words is no bijection", maps.proved)};
  const Witness narrow{
      .width = maps.proved + 1, .x = maps.x, .y = maps.y, .parameters = maps.parameters};
  finding.witness = at_full_width(program, narrow, budget);
  return finding;
}

Finding bijective_at_width(const Program& program, Method method, const Budget& budget) try {
  if (method == Method::automatic || method == Method::steps) {
    return bijective_by_layers(program, method, budget);
  }
  return bijective_when_packed(program, method, budget);
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

}  // namespace tfun::prove::words
