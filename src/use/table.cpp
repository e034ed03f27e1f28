#include "tfun/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "lang/read.h"
#include "series/format.h"
#include "series/list/list.h"
#include "series/transform.h"
#include "tfun/file.h"

namespace tfun {
namespace {

constexpr std::array<std::string_view, 3> basis_names{"vdp", "mahler", "anf"};
constexpr std::array<std::string_view, 3> table_kind_names{"dense", "sparse", "plain"};

/// Up to this width, a series that is cut short is summed at every input all the same.
constexpr Width widest_summed_series = 20;

Width table_width(std::optional<Width> width) {
  if (width.value_or(all_widths) == all_widths || *width > max_width) {
    throw InputError(fmt::format("this table needs a width from 1 to {}: give -w", max_width));
  }
  return *width;
}

void require_room_for_values(std::size_t inputs, std::size_t room, Width width, Width word_bits) {
  if (inputs != room) {
    throw InputError(fmt::format("there are {} inputs, and room for {} values", inputs, room));
  }
  if (width > word_bits) {
    throw InputError(
        fmt::format("the table has {} bits, and the array's words have {}", width, word_bits));
  }
}

}  // namespace

std::string_view name(Basis basis) { return basis_names.at(static_cast<std::size_t>(basis)); }

std::string_view name(Table::Kind kind) {
  return table_kind_names.at(static_cast<std::size_t>(kind));
}

Basis parse_basis(std::string_view name) {
  const auto* found = std::find(basis_names.begin(), basis_names.end(), name);
  if (found == basis_names.end()) {
    throw InputError(fmt::format("'{}' is not a basis: give vdp, mahler or anf", name));
  }
  return static_cast<Basis>(found - basis_names.begin());
}

Table Table::from_function(const Function& function, const TableOptions& options) {
  const Function sized = function.at(options.width);
  const Program& program = sized.one_word("a table");
  const Width width = table_width(program.width);
  if (auto table = expansion::table_of(program); table && table->width() == width) {
    return Table(std::move(table));
  }
  const Budget budget(options.limits, Budget::Work::long_by_name);
  expansion::require_room_for_dense(width, budget);
  return Table(expansion::tabulate(expansion::source_of(program, width), width, budget));
}

Table Table::from_values(std::span<const std::uint32_t> values, const TableOptions& options) {
  const Width width = expansion::width_of_list(values.size(), options.width);
  const auto wide = std::find_if(values.begin(), values.end(),
                                 [&](std::uint32_t y) { return y >= values.size(); });
  if (wide != values.end()) {
    throw InputError(fmt::format("the value {} at {} does not fit in {} bits", *wide,
                                 wide - values.begin(), width));
  }
  const Budget budget(options.limits, Budget::Work::long_by_name);
  return Table(expansion::tabulate(expansion::source_of(values), width, budget));
}

Table Table::from_coefficients(std::span<const Integer> coefficients, const TableOptions& options) {
  const bool may_be_all = coefficients.size() > 1 && std::has_single_bit(coefficients.size());
  const Width width = !options.width && may_be_all ? std::countr_zero(coefficients.size())
                                                   : table_width(options.width);
  // A later term is 0 at every input below 2^width.
  const bool is_all = width <= max_dense_width && (coefficients.size() >> width) != 0;
  if (is_all) coefficients = coefficients.first(std::size_t{1} << width);
  const Budget budget(options.limits, Budget::Work::long_by_name);
  if (!is_all && width > widest_summed_series) {
    expansion::require_room_for_sparse(coefficients.size(), width, budget);
    Terms terms;
    for (const Integer& value : coefficients) terms.emplace_hint(terms.end(), terms.size(), value);
    return Table(
        expansion::sparse_table(options.basis, width, std::move(terms), expansion::Rest::zero));
  }
  budget.require_memory(std::ldexp(sizeof(std::uint32_t), static_cast<int>(width)),
                        fmt::format("summing a series at {} bits", width));
  std::vector<std::uint32_t> words(std::size_t{1} << width);
  std::transform(coefficients.begin(), coefficients.end(), words.begin(), low64);
  expansion::sum_series(options.basis, words, width, budget);
  return Table(expansion::tabulate(expansion::source_of(words), width, budget));
}

Table Table::from_terms(const Terms& terms, const TableOptions& options) {
  const Width width = table_width(options.width);
  // The identity's own ANF has a term for each bit.
  expansion::require_room_for_sparse(terms.size() + (options.basis == Basis::anf ? width : 0),
                                     width, Budget(options.limits));
  return Table(expansion::sparse_table(options.basis, width, terms, expansion::Rest::identity));
}

bool Table::is_file(std::string_view bytes) { return expansion::is_table_file(bytes); }
Table Table::from_bytes(std::string_view bytes) { return Table(expansion::read_table(bytes)); }
std::string Table::to_bytes() const { return expansion::write_table(*stored_); }
void Table::save(const std::filesystem::path& file) const { write_file(file, to_bytes()); }

Table Table::load(const std::filesystem::path& file) {
  const std::string bytes = read_file(file);
  try {
    return from_bytes(bytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("'{}': {}", file.string(), error.what()));
  }
}

Table::Kind Table::kind() const { return stored_->kind(); }
Width Table::width() const { return stored_->width(); }
std::uint64_t Table::memory() const { return stored_->memory(); }
Basis Table::basis() const { return stored_->basis(); }
Terms Table::terms() const { return stored_->terms(); }

Function Table::function() const {
  return {expansion::program_of(stored_), fmt::format("a {} table", name(kind()))};
}

Integer Table::operator()(const Integer& x) const { return stored_->at(low_bits(x, width())); }

void Table::evaluate(std::span<const std::uint32_t> in, std::span<std::uint32_t> out) const {
  require_room_for_values(in.size(), out.size(), width(), 32);
  stored_->evaluate(in, out);
}

void Table::evaluate(std::span<const std::uint64_t> in, std::span<std::uint64_t> out) const {
  require_room_for_values(in.size(), out.size(), width(), 64);
  const std::uint64_t mask = mask64(width());
  std::transform(in.begin(), in.end(), out.begin(), [&](std::uint64_t x) { return x & mask; });
  stored_->map(out);
}

List<std::vector<std::uint32_t>> read_values(std::string_view text, const ListOptions& options) {
  return expansion::read_value_list(lang::decode(text), options);
}

List<std::vector<Integer>> read_coefficients(std::string_view text, const ListOptions& options) {
  return expansion::read_coefficient_list(lang::decode(text), options);
}

List<Terms> read_terms(std::string_view text, const ListOptions& options) {
  return expansion::read_term_list(lang::decode(text), options);
}

}  // namespace tfun
