// Steps that can be solved for their input bits by elimination: all at once if the step is affine
// over GF(2), and otherwise one after the other, if an order exists in which each equation brings
// in just one new bit, and brings it in by XOR.
//
// Such a triangular step is a shuffle of the bits times maps x_i ^= g(the other bits). One of those
// is an odd permutation only if g has odd weight, for which it must involve every other bit.
#include <fmt/core.h>

#include <bit>

#include "core/simplify.h"
#include "prove/steps/reads.h"
#include "prove/steps/rules.h"
#include "prove/steps/shifts.h"

namespace tfun::prove::steps {
namespace {

Width row_weight(const BitMatrix& matrix, Width row) {
  Width weight = 0;
  for (const std::uint64_t word : matrix.words(row)) weight += std::popcount(word);
  return weight;
}

struct BitOrder {
  /// Moves each output bit to the place of the input bit that it brings in.
  Shifts wiring;
  /// The length of the longest chain of bits that each need the one before.
  Width levels = 0;
};

std::optional<BitOrder> find_bit_order(const BitForms& forms) {
  const Width width = forms.linear.rows();
  // For each output bit, the input bits that it reads and that are not yet solved.
  BitMatrix open = forms.linear;
  std::vector<Width> counts(width);
  std::vector<Width> ready;
  for (Width row = 0; row < width; ++row) {
    for (std::size_t i = 0; i < open.words(row).size(); ++i) {
      open.words(row)[i] |= forms.hidden.words(row)[i];
    }
    counts[row] = row_weight(open, row);
    if (counts[row] == 1) ready.push_back(row);
  }
  BitOrder order;
  Width solved = 0;
  for (; !ready.empty(); ++order.levels) {
    for (const Width row : std::exchange(ready, {})) {
      if (counts[row] != 1) return std::nullopt;
      const Width column = trailing_zeros(open.row(row));
      if (forms.hidden.at(row, column)) return std::nullopt;
      order.wiring.add(static_cast<int>(column) - static_cast<int>(row), power_of_two(column));
      ++solved;
      for (Width other = 0; other < width; ++other) {
        if (!open.at(other, column)) continue;
        open.flip(other, column);
        if (--counts[other] == 1) ready.push_back(other);
      }
    }
  }
  return solved == width ? std::optional(order) : std::nullopt;
}

/// The column that is the heaviest, as an LFSR's polynomial is, makes one term and not one a bit.
NodeId build_matrix(StepBuilder& b, const BitMatrix& matrix, NodeId x) {
  const Width width = matrix.rows();
  const Shifts whole = Shifts::of(matrix);
  Width heaviest = 0;
  Integer image;
  for (Width column = 0; column < width; ++column) {
    Integer candidate = matrix.column(column);
    if (count_ones(candidate) <= count_ones(image)) continue;
    heaviest = column;
    image = std::move(candidate);
  }
  const Shifts rest = whole.after(Shifts::keeping(mask(width) ^ power_of_two(heaviest)));
  if (rest.terms().size() + 2 >= whole.terms().size()) return whole.build(b, x, width);
  const NodeId others = rest.build(b, x, width);
  const NodeId flag = b.truncate(b.shr(x, heaviest, width), 1);
  return b.bit_xor(others, b.bit_and(b.negate(flag), b.constant(image)));
}

}  // namespace

std::optional<Solution> as_affine(const Program& step, const BitForms& forms, Goal goal) {
  const Width width = step.width;
  if (forms.hidden != BitMatrix(width, width)) return std::nullopt;
  if (const std::vector<Integer> kernel = forms.linear.kernel(); !kernel.empty()) {
    return Solution::no(fmt::format("a GF(2)-affine map of rank {} only", width - kernel.size()), 0,
                        kernel.front());
  }
  Solution solution = Solution::yes("a GF(2)-affine map of full rank");
  solution.odd = even_from_three_bits(width);
  if (goal != Goal::inverse) return solution;
  StepBuilder b(step);
  const NodeId shifted = b.bit_xor(b.word(), b.apply(step, b.number(0)));
  b.add_formula(build_matrix(b, forms.linear.inverse().value(), shifted), solution.inverse);
  return solution;
}

std::optional<Solution> as_triangular(const Program& step, const BitForms& forms, Goal goal) {
  const std::optional<BitOrder> order = find_bit_order(forms);
  if (!order) return std::nullopt;
  const Width width = step.width;
  Solution solution = Solution::yes(
      "triangular: each output bit is one input bit XOR a function of bits that are already known");
  solution.odd = even_from_three_bits(width);
  for (Width row = 0; row < width; ++row) {
    if (row_weight(forms.hidden, row) == width - 1) solution.odd.reset();
  }
  if (goal != Goal::inverse) return solution;
  StepBuilder b(step);
  b.add_formula(order->wiring.build(b, b.word(), width), solution.inverse);
  const NodeId in_place = order->wiring.build(b, b.apply(step, b.word()), width);
  solution.inverse.push_back({Stage::Kind::iteration, simplify(b.finish(in_place)), order->levels});
  return solution;
}

}  // namespace tfun::prove::steps
