#include <algorithm>
#include <bit>
#include <cstring>

#include "kernel/parallel.h"
#include "series/dense.h"

namespace tfun::expansion {
namespace {

static_assert(std::endian::native == std::endian::little, "records are read by unaligned loads");

/// What a 32-bit load holds of a record that starts 6 bits into a byte.
constexpr Width longest_record = 26;
constexpr std::size_t start_bytes = 4;
constexpr std::size_t padding_bytes = 8;

Group group_below(Width end, Width levels, Width width) {
  Group group{.first = end - levels, .levels = levels, .entry_bits = width - (end - levels)};
  group.record_bits = (group.position(levels, 0) + 1) / 2 * 2;
  return group;
}

std::size_t end_of(const Group& group) {
  return group.offset + (group.records() * group.record_bits + 7) / 8;
}

/// From the top down, each group takes as many levels as fit in a record.
std::vector<Group> groups_for(Width width) {
  std::vector<Group> groups;
  for (Width end = width; end > 0; end = groups.front().first) {
    Width levels = 1;
    while (levels < end && group_below(end, levels + 1, width).record_bits <= longest_record) {
      ++levels;
    }
    groups.insert(groups.begin(), group_below(end, levels, width));
  }
  std::size_t offset = start_bytes;
  for (Group& group : groups) {
    group.offset = offset;
    offset = end_of(group);
  }
  return groups;
}

/// The records from `first` on, or false if a level does not divide one of their coefficients.
bool make_records(const Source& source, const Group& group, std::uint64_t first, Row records) {
  const std::size_t size = records.size();
  std::vector<std::uint32_t> values(size << group.levels);
  const auto row = [&](Width t) { return Row(values).subspan(t * size, size); };
  for (Width t = 0; (t >> group.levels) == 0; ++t) source.fill(first + t * group.records(), row(t));
  const auto mask = static_cast<std::uint32_t>(mask64(group.first + group.entry_bits));
  for (Width k = group.levels; k-- > 0;) {
    for (Width t = 0; (t >> k) == 0; ++t) {
      const Row steps = row((1U << k) + t);
      subtract_row(steps, row(t).data(), mask);
      const Width level = group.first + k;
      if ((tally(steps).any & mask64(level)) != 0) return false;
      const Width position = group.position(k, t);
      for (std::size_t i = 0; i < size; ++i) records[i] |= steps[i] >> level << position;
    }
  }
  return true;
}

}  // namespace

std::uint64_t Group::ones(Width k) const {
  std::uint64_t record = 0;
  for (Width t = 0; (t >> k) == 0; ++t) record |= std::uint64_t{1} << position(k, t);
  return record;
}

Packed::Packed(Width width)
    : width_(width), groups_(groups_for(width)), bytes_(end_of(groups_.back()) + padding_bytes) {}

std::uint64_t Packed::bytes_for(Width width) { return end_of(groups_for(width).back()); }

std::optional<Packed> Packed::from_values(const Source& source, Width width, const Budget& budget) {
  Packed packed(width);
  packed.set_start(first_values(source, 1, budget)[0]);
  for (const Group& group : packed.groups_) {
    const std::size_t size = std::min<std::uint64_t>(group.records(), source.row_size);
    const std::uint64_t rows = group.records() / size;
    const auto fails = [&](std::uint64_t row, unsigned /*worker*/) {
      std::vector<std::uint32_t> records(size);
      if (!make_records(source, group, row * size, records)) return true;
      packed.toggle(group, row * size, records);
      return false;
    };
    if (kernel::parallel_find(rows, budget, "the table", fails) != rows) return std::nullopt;
  }
  return packed;
}

Packed Packed::from_content(std::string_view content, Width width) {
  Packed packed(width);
  std::memcpy(packed.bytes_.data(), content.data(), content.size());
  return packed;
}

std::string_view Packed::content() const {
  return {reinterpret_cast<const char*>(bytes_.data()), bytes_.size() - padding_bytes};
}

std::uint32_t Packed::start() const {
  std::uint32_t value = 0;
  std::memcpy(&value, bytes_.data(), start_bytes);
  return value;
}

void Packed::set_start(std::uint32_t value) { std::memcpy(bytes_.data(), &value, start_bytes); }

std::uint64_t Packed::record(const Group& group, std::uint64_t residue) const {
  const std::uint64_t bit = residue * group.record_bits;
  std::uint64_t word = 0;
  std::memcpy(&word, &bytes_[group.offset + bit / 8], sizeof word);
  return (word >> (bit % 8)) & mask64(group.record_bits);
}

void Packed::toggle(const Group& group, std::uint64_t first, ConstRow records) {
  unsigned char* next = &bytes_[group.offset + first * group.record_bits / 8];
  std::uint64_t pending = 0;
  Width held = 0;
  for (const std::uint64_t record : records) {
    pending |= record << held;
    for (held += group.record_bits; held >= 8; held -= 8, pending >>= 8) *next++ ^= pending & 0xff;
  }
  if (held > 0) *next ^= pending;
}

std::uint32_t Packed::steps(const Group& group, std::uint32_t x) const {
  std::uint64_t entries = record(group, x & (group.records() - 1));
  const std::uint32_t high = x >> group.first;
  std::uint32_t sum = 0;
  for (Width k = 0; k < group.levels; ++k) {
    const Width bits = group.entry_bits - k;
    // The entry's neighbours come along, and land above the width.
    const auto entry = static_cast<std::uint32_t>(entries >> ((high & mask64(k)) * bits));
    sum += (entry << k) & -((high >> k) & 1);
    entries >>= bits << k;
  }
  return sum << group.first;
}

Integer Packed::first_even_entry(const Group& group, Width k) const {
  for (Width t = 0;; ++t) {
    const Width position = group.position(k, t);
    for (std::uint64_t residue = 0; residue < group.records(); ++residue) {
      if (((record(group, residue) >> position) & 1) != 0) continue;
      return ((1U << k) + t) * group.records() + residue;
    }
  }
}

/// The AND of a group's records shows whether each entry is odd. If so, a level of 2^i entries
/// sums to 2^i plus twice the parity of their second bits, which the XOR of the records shows.
Survey Packed::survey() const {
  Survey result{.basis = Basis::vdp, .starts_odd = (start() & 1) != 0};
  for (const Group& group : groups_) {
    std::uint64_t all = ~std::uint64_t{0};
    std::uint64_t parities = 0;
    for (std::uint64_t residue = 0; residue < group.records(); ++residue) {
      const std::uint64_t entries = record(group, residue);
      all &= entries;
      parities ^= entries;
    }
    for (Width k = 0; k < group.levels; ++k) {
      const std::uint64_t ones = group.ones(k);
      if (!result.stuck && (all & ones) != ones) result.stuck = first_even_entry(group, k);
      const Width level = group.first + k;
      const std::uint64_t twos = std::popcount(parities & (ones << 1)) + (level == 0 ? start() : 0);
      result.residues.push_back(((std::uint64_t{1} << level) + 2 * twos) & 3);
    }
  }
  return result;
}

}  // namespace tfun::expansion
