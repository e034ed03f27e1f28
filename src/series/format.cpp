// The header has a checksum of its own, so a changed length or version is told from a file that
// is cut short or too new. Nothing is allocated until the length is known to be the file's.
#include "series/format.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

namespace tfun::expansion {
namespace {

/// As PNG's: no text starts so, and a transfer as text changes it.
constexpr std::string_view table_magic = "\x89TFUN\r\n\x1a";
constexpr std::uint64_t format_version = 1;
constexpr std::size_t header_bytes = 32;
constexpr std::size_t checksum_bytes = 4;

std::uint64_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

void require_whole(std::string_view bytes, std::uint64_t size, std::string_view part) {
  if (bytes.size() >= size) return;
  throw InputError(fmt::format("the table's file is truncated: it has {} of the {} bytes of its {}",
                               bytes.size(), size, part));
}

void require_unaltered(bool condition, std::string_view evidence) {
  if (!condition) throw InputError(fmt::format("the table's file is altered: {}", evidence));
}

}  // namespace

void append_word(std::string& bytes, std::uint64_t value, std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
}

void append_integer(std::string& bytes, const Integer& value, std::size_t size) {
  bytes.append(size, '\0');
  mpz_export(&bytes[bytes.size() - size], nullptr, -1, 1, 0, 0, value.get_mpz_t());
}

std::uint64_t take_word(std::string_view& bytes, std::size_t size) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  }
  bytes.remove_prefix(size);
  return value;
}

Integer take_integer(std::string_view& bytes, std::size_t size) {
  Integer value;
  mpz_import(value.get_mpz_t(), size, -1, 1, 0, 0, bytes.data());
  bytes.remove_prefix(size);
  return value;
}

void require_well_formed(bool condition, std::string_view part) {
  if (!condition) throw InputError(fmt::format("the table's file is malformed in its {}", part));
}

bool is_table_file(std::string_view bytes) {
  if (bytes.empty()) return false;
  if (table_magic.starts_with(bytes.substr(0, 5))) return true;
  if (bytes.size() < table_magic.size()) return false;
  std::size_t changed = 0;
  for (std::size_t i = 0; i < table_magic.size(); ++i)
    changed += bytes[i] != table_magic[i] ? 1 : 0;
  return changed <= 1;
}

std::string write_table(const Stored& table) {
  std::string bytes(header_bytes, '\0');
  table.write(bytes);
  const std::string_view payload = std::string_view(bytes).substr(header_bytes);
  std::string header(table_magic);
  append_word(header, format_version, 2);
  append_word(header, static_cast<std::uint64_t>(table.kind()), 2);
  append_word(header, table.width(), 4);
  append_word(header, payload.size(), 8);
  append_word(header, checksum(payload), checksum_bytes);
  append_word(header, checksum(header), checksum_bytes);
  std::copy(header.begin(), header.end(), bytes.begin());
  return bytes;
}

StoredPointer read_table(std::string_view bytes) {
  if (!is_table_file(bytes)) throw InputError("this is not a table's file");
  require_whole(bytes, header_bytes, "header");
  std::string_view rest = bytes.substr(table_magic.size());
  const std::uint64_t version = take_word(rest, 2);
  const std::uint64_t kind = take_word(rest, 2);
  const auto width = static_cast<Width>(take_word(rest, 4));
  const std::uint64_t size = take_word(rest, 8);
  const std::uint64_t payload_sum = take_word(rest, checksum_bytes);
  const std::uint64_t header_sum = take_word(rest, checksum_bytes);
  require_unaltered(header_sum == checksum(bytes.substr(0, header_bytes - checksum_bytes)),
                    "its header does not match its checksum");
  if (version != format_version) {
    throw InputError(fmt::format("the table's file has version {}, and this tfun reads version {}",
                                 version, format_version));
  }
  require_whole(rest, size, "content");
  require_unaltered(rest.size() == size, "it is longer than its header says");
  require_unaltered(payload_sum == checksum(rest), "its content does not match its checksum");

  require_well_formed(kind <= static_cast<std::uint64_t>(Table::Kind::plain), "kind");
  const bool is_sparse = static_cast<Table::Kind>(kind) == Table::Kind::sparse;
  require_well_formed(width >= 1 && width <= (is_sparse ? max_width : max_dense_width), "width");
  if (is_sparse) return read_sparse(rest, width);
  return static_cast<Table::Kind>(kind) == Table::Kind::dense ? read_dense(rest, width)
                                                              : read_plain(rest, width);
}

}  // namespace tfun::expansion
