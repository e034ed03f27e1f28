// Words of any width, and the numbers that programs hold.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace tfun {

using Integer = mpz_class;
using Rational = mpq_class;

/// A word's size in bits (in base-p digits for a function on Z_p).
using Width = std::uint32_t;
/// Stands for every width at once: the function on the 2-adic integers.
inline constexpr Width all_widths = 0;
inline constexpr Width max_width = 65536;

/// Values of parameters, by name.
using Assignment = std::map<std::string, Integer>;

/// "0x2a", or "-0x2a".
std::string to_hex(const Integer& value);

/// Reads decimal, `0x…`, `0b…` or a constant expression such as `2**63 - 1`. Throws InputError.
Integer parse_number(std::string_view text);

}  // namespace tfun
