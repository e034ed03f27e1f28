// A square is Latin iff it is a permutation of each word for every value of the other, and two are
// orthogonal iff together they are a permutation of pairs. Both are questions for the choosers.
#include <fmt/core.h>

#include "core/rebuild.h"
#include "core/simplify.h"
#include "lang/print.h"
#include "prove/chooser.h"
#include "prove/witness.h"
#include "prove/words/bijective.h"
#include "prove/words/chooser.h"
#include "prove/words/layout.h"
#include "tfun/latin.h"

namespace tfun {
namespace latin {
namespace {

/// With the only parameter as a second input.
Program with_column(const Program& program) {
  const Parameter& column = program.parameters.front();
  Builder builder = Builder::like(program);
  builder.header().parameters.clear();
  NodeId y = builder.input(column.name);
  if (column.bits != 0) y = builder.truncate(y, column.bits);
  return rebuild(program, builder, [&](NodeId id, std::span<const NodeId> renamed) {
    return program.nodes[id].op == Op::parameter ? y : builder.copy(program, id, renamed);
  });
}

Finding bijective_in(const Program& square, std::size_t word, const Budget& budget) {
  const Program line = prove::words::in_one_word(square, word);
  Finding finding = line.is_t_by_syntax()
                        ? prove::words::bijective_by_levels(line, budget)
                        : prove::choose(line, {.only = Property::permutation}, budget).permutation;
  finding.suggestion.clear();
  if (finding.witness) {
    finding.witness = prove::words::in_all_words(square, word, *finding.witness);
    prove::confirm(square, *finding.witness);
  }
  for (std::string& step : finding.explanation) {
    step = fmt::format("{}: {}", word == 0 ? "columns" : "rows", step);
  }
  return finding;
}

/// Each of the two is known up to some width, or everywhere if it is proved.
std::optional<Width> both_hold_up_to(const Finding& a, const Finding& b, Verdict verdict) {
  if (a.proved() || b.proved()) return (a.proved() ? b : a).holds_up_to;
  if (!a.holds_up_to || !b.holds_up_to) return std::nullopt;
  const Finding& first = *a.holds_up_to <= *b.holds_up_to ? a : b;
  const bool is_exact = first.refuted() || a.holds_up_to == b.holds_up_to;
  return verdict == Verdict::unknown || is_exact ? first.holds_up_to : std::nullopt;
}

Finding decide_latin(const Program& square, const Budget& budget) {
  Finding rows = bijective_in(square, 1, budget.slice(budget.seconds_left() / 2));
  // Only a T-function can fail sooner in its columns.
  if (rows.refuted() && !rows.holds_up_to) return rows;
  const Finding columns = bijective_in(square, 0, budget);
  const bool columns_first =
      columns.refuted() && (!rows.refuted() || columns.holds_up_to < rows.holds_up_to);
  Finding finding = rows.proved() || columns_first ? columns : rows;
  finding.holds_up_to = both_hold_up_to(rows, columns, finding.verdict);
  if (finding.proved()) {
    finding.explanation.insert(finding.explanation.begin(), rows.explanation.begin(),
                               rows.explanation.end());
    if (rows.method != columns.method) finding.method = rows.method + ", " + columns.method;
  }
  return finding;
}

}  // namespace
}  // namespace latin

std::pair<Function, Function> at_one_width(const Function& a, const Function& b,
                                           std::optional<Width> width) {
  if (!width && a.width() != b.width()) {
    if (a.width() != all_widths && b.width() != all_widths) {
      throw InputError(fmt::format("the functions have {} and {} bits; -w sets one width for both",
                                   a.width(), b.width()));
    }
    width = std::max(a.width(), b.width());
  }
  return {a.at(width), b.at(width)};
}

Function as_square(const Function& function) {
  const Program& program = function.program();
  const std::size_t inputs = program.inputs.size();
  if (program.outputs.size() == 1 && inputs == 2) return function;
  if (program.outputs.size() == 1 && inputs == 1 && program.parameters.size() == 1) {
    const Program square = latin::with_column(function.written());
    return {square, lang::print(square)};
  }
  throw InputError(
      fmt::format("a square is a function from two words to one, such as '(x, y) -> x + 3*y', and "
                  "this maps {} to {}",
                  inputs, program.outputs.size()));
}

Finding check_latin(const Function& function, const LatinOptions& options) {
  const Budget budget(options.limits);
  return latin::decide_latin(as_square(function.at(options.width)).program(), budget);
}

Finding check_orthogonal(const Function& first, const Function& second,
                         const LatinOptions& options) {
  const Budget budget(options.limits);
  const auto [a, b] = at_one_width(first, second, options.width);
  const Function left = as_square(a);
  const Function right = as_square(b);
  Builder builder(a.width());
  const std::vector<std::string>& names = left.inputs();
  for (const std::string& parameter : right.parameters()) {
    if (parameter != names[0] && parameter != names[1]) continue;
    throw InputError(
        fmt::format("'{}' is an input of one square and a parameter of the other", parameter));
  }
  const std::vector<NodeId> cell{builder.input(names[0]), builder.input(names[1])};
  const std::vector<NodeId> entries{builder.call(left.program(), cell).front(),
                                    builder.call(right.program(), cell).front()};
  const Program both = simplify(builder.finish(entries));
  return prove::choose_words(both, {.only = Property::permutation}, budget).permutation;
}

}  // namespace tfun
