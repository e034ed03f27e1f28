// Steps that are T-functions, read from either end of the word. The provers for T-functions decide
// them. A bijective one is x XOR a function of lower bits, so each round of x ^= f(x) ^ y mends one
// more bit.
#include "core/rebuild.h"
#include "core/simplify.h"
#include "prove/chooser.h"
#include "prove/descent.h"
#include "prove/steps/rules.h"

namespace tfun::prove::steps {
namespace {

Integer mirror_word(const Integer& word, Width width) {
  Builder b(width);
  const NodeId reversed = b.unary(Op::bit_reverse, b.constant(word), width);
  return b.program().constant(reversed)->get_num();
}

/// reverse(step(reverse(x))), if the step is made of bitwise operators and right shifts.
std::optional<Program> mirror_image(const Program& step) {
  const Width width = step.width;
  for (const Node& node : step.nodes) {
    const bool bitwise = node.op == Op::bit_and || node.op == Op::bit_or || node.op == Op::bit_xor;
    const bool leaf = node.op == Op::input || node.op == Op::constant;
    if (!bitwise && !leaf && !(node.op == Op::shr && node.bits == width)) return std::nullopt;
  }
  Builder b = Builder::like(step);
  return rebuild(step, b, [&](NodeId id, std::span<const NodeId> renamed) {
    const Node& node = step.nodes[id];
    if (node.op == Op::shr) return b.shl(renamed[node.a], node.index);
    const NodeId copy = b.copy(step, id, renamed);
    return node.op == Op::constant ? b.unary(Op::bit_reverse, copy, width) : copy;
  });
}

Solution solve_t_function(const Program& program, const std::string& subject, Goal goal,
                          bool thorough, const Budget& budget) {
  if (goal == Goal::sign) {
    Solution solution = Solution::yes(subject);
    if (program.parameters.empty()) solution.odd = top_parity(program, budget);
    return solution;
  }
  // With parameters the descent runs on BDDs, which can take any time.
  constexpr double quick_seconds = 0.25;
  const bool may_stall = !thorough && !program.parameters.empty();
  const CheckOptions options{.method = thorough ? Method::automatic : Method::descent,
                             .only = Property::permutation};
  const Budget slice = budget.slice(may_stall ? quick_seconds : 0.75 * budget.seconds_left());
  return Solution::from(choose(program, options, slice).permutation, subject);
}

}  // namespace

std::optional<Solution> as_t_step(const Program& step, Goal goal, bool thorough,
                                  const Budget& budget) {
  const std::optional<Program> rewritten = step.is_t_by_syntax() ? step : as_t_function(step);
  if (!rewritten) return std::nullopt;
  const Program program = simplify(*rewritten);
  Solution solution = solve_t_function(program, "a T-function", goal, thorough, budget);
  if (goal == Goal::inverse) solution.inverse = {{Stage::Kind::iteration, program, step.width}};
  return solution;
}

std::optional<Solution> as_mirrored_t_step(const Program& step, Goal goal, bool thorough,
                                           const Budget& budget) {
  const std::optional<Program> image = mirror_image(step);
  if (!image) return std::nullopt;
  Solution solution = solve_t_function(simplify(*image), "a T-function of the reversed bits", goal,
                                       thorough, budget);
  if (solution.verdict == Verdict::no) {
    for (Integer* word : {&solution.collision.x.front(), &solution.collision.y.front()}) {
      *word = mirror_word(*word, step.width);
    }
  }
  if (goal == Goal::inverse) solution.inverse = {{Stage::Kind::iteration, step, step.width}};
  return solution;
}

}  // namespace tfun::prove::steps
