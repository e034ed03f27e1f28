// A table's file. docs/tables.md describes it byte by byte.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "series/stored.h"

namespace tfun::expansion {

bool is_table_file(std::string_view bytes);
std::string write_table(const Stored& table);
/// Throws InputError.
StoredPointer read_table(std::string_view bytes);

// For the kinds of table, each of which lays out its own payload.

constexpr std::size_t bytes_of(Width bits) { return (bits + 7) / 8; }

/// Numbers are little-endian. `value` is not negative, and fits.
void append_word(std::string& bytes, std::uint64_t value, std::size_t size);
void append_integer(std::string& bytes, const Integer& value, std::size_t size);
/// These remove what they read, which must be there.
std::uint64_t take_word(std::string_view& bytes, std::size_t size);
Integer take_integer(std::string_view& bytes, std::size_t size);

/// Throws InputError for a file whose checksums are right, and whose `part` is not.
void require_well_formed(bool condition, std::string_view part);

StoredPointer read_dense(std::string_view payload, Width width);
StoredPointer read_sparse(std::string_view payload, Width width);
StoredPointer read_plain(std::string_view payload, Width width);

}  // namespace tfun::expansion
