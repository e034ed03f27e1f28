#include "lang/emit/dialect.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <optional>
#include <stdexcept>

namespace tfun::lang::emitting {
namespace {

constexpr Dialect c_dialect{
    .comment = "//",
    .define = "const {T} {0} = {1};",
    .end_of_statement = ";",
    .counted_loop = "for (int {0} = 0; {0} < {1}; ++{0}) {{",
    .endless_loop = "for (;;) {{",
    .leave_if_equal = "if ({0} == {1}) break;",
    .end_of_block = "}}",
    .ignore = "(void){0};",
    .as_word = "({T})({0})",
    .choice = "{0} ? {1} : {2}",
    .entry = "{0}[{2}]",
    .table_start = "static const {T} {0}[{1}] = {{",
    .table_end = "}};",
    .power_helper =
        "static {T} {0}({T} base, {T} exponent) {{\n"
        "    {T} result = 1;\n"
        "    for (base |= 1; exponent != 0; exponent >>= 1, base *= base) {{\n"
        "        if (exponent & 1) result *= base;\n"
        "    }}\n"
        "    return result;\n"
        "}}\n"};

constexpr Dialect rust_dialect{
    .comment = "//",
    .define = "let {0} = {1};",
    .end_of_statement = ";",
    .counted_loop = "for _ in 0..{1} {{",
    .endless_loop = "loop {{",
    .leave_if_equal = "if {0} == {1} {{ break; }}",
    .end_of_block = "}}",
    .ignore = "let _ = {0};",
    .as_word = "{T}::from({0})",
    .choice = "if {0} {{ {3} }} else {{ {4} }}",
    .entry = "{0}[{1} as usize]",
    .table_start = "#[allow(non_upper_case_globals)]\nstatic {0}: [{T}; {1}] = [",
    .table_end = "];",
    .power_helper =
        "fn {0}(base: {T}, mut exponent: {T}) -> {T} {{\n"
        "    let (mut result, mut odd) = (1{T}, base | 1);\n"
        "    while exponent != 0 {{\n"
        "        if exponent & 1 != 0 {{ result = result.wrapping_mul(odd); }}\n"
        "        odd = odd.wrapping_mul(odd);\n"
        "        exponent >>= 1;\n"
        "    }}\n"
        "    result\n"
        "}}\n"};

constexpr Dialect python_dialect{.comment = "#",
                                 .define = "{0} = {1}",
                                 .end_of_statement = "",
                                 .counted_loop = "for _ in range({1}):",
                                 .endless_loop = "while True:",
                                 .leave_if_equal = "if {0} == {1}: break",
                                 .end_of_block = "",
                                 .ignore = "",
                                 .as_word = "int({0})",
                                 .choice = "{1} if {0} else {2}",
                                 .entry = "{0}[{2}]",
                                 .table_start = "{0} = (",
                                 .table_end = ")",
                                 .power_helper = ""};

std::optional<Spelling> rust_spelling(Op op) {
  switch (op) {
    case Op::add: return Spelling{"{0}.wrapping_add({3})", true};
    case Op::sub: return Spelling{"{0}.wrapping_sub({3})", true};
    case Op::mul: return Spelling{"{0}.wrapping_mul({3})", true};
    case Op::rotl: return Spelling{"{0}.rotate_left({k})", true};
    case Op::rotl_by: return Spelling{"{0}.rotate_left({1} as u32)", true};
    case Op::byte_swap: return Spelling{"{0}.swap_bytes()", true};
    case Op::bit_reverse: return Spelling{"{0}.reverse_bits()", true};
    case Op::popcount: return Spelling{"{0}.count_ones() as {T}"};
    case Op::leading_zeros: return Spelling{"{0}.leading_zeros() as {T}"};
    case Op::trailing_zeros: return Spelling{"{0}.trailing_zeros() as {T}"};
    default: return std::nullopt;
  }
}

std::optional<Spelling> python_spelling(Op op) {
  switch (op) {
    case Op::div: return Spelling{"{0} // {1}"};
    case Op::power: return Spelling{"pow({0} | 1, {3}, 1 << {size})", true};
    case Op::byte_swap:
      return Spelling{R"(int.from_bytes({0}.to_bytes({n} // 8, "little"), "big"))", true};
    case Op::bit_reverse: return Spelling{R"(int(format({2}, "0{n}b")[::-1], 2))", true};
    case Op::popcount: return Spelling{R"(bin({2}).count("1"))", true};
    case Op::leading_zeros: return Spelling{"{n} - {0}.bit_length()"};
    case Op::trailing_zeros:
      return Spelling{"(~{0} & ({0} - 1) & ((1 << {n}) - 1)).bit_length()", true};
    default: return std::nullopt;
  }
}

}  // namespace

const Dialect& dialect_of(Target target) {
  return target == Target::c ? c_dialect : target == Target::rust ? rust_dialect : python_dialect;
}

Width type_bits(Width bits) { return std::bit_ceil(std::max(bits, Width{8})); }

std::string type_name(Target target, Width bits) {
  if (target == Target::python) return "int";
  if (target == Target::c && bits <= 64) return fmt::format("uint{}_t", type_bits(bits));
  return fmt::format("u{}", type_bits(bits));
}

std::string literal(const Machine& machine, const Integer& value, bool typed) {
  constexpr int least_in_hex = 10;
  const auto digits = [](const Integer& part) {
    return part < least_in_hex ? part.get_str() : to_hex(part);
  };
  if (machine.target == Target::python)
    return value < 0 ? "(" + digits(value) + ")" : digits(value);
  const Integer word = low_bits(value, machine.bits);
  if (machine.target == Target::rust) {
    return typed ? digits(word) + "_" + type_name(Target::rust, machine.bits) : digits(word);
  }
  if (bit_length(word) > 64) {
    return fmt::format("((u128){}ull << 64 | {}ull)", digits(word >> 64),
                       digits(low_bits(word, 64)));
  }
  if (machine.bits > 64 && typed) return fmt::format("(u128){}ull", digits(word));
  return digits(word) + (machine.bits > 32 ? "ull" : "u");
}

Spelling spelling(Target target, Op op) {
  const std::optional<Spelling> own = target == Target::rust     ? rust_spelling(op)
                                      : target == Target::python ? python_spelling(op)
                                                                 : std::nullopt;
  if (own) return *own;
  switch (op) {
    case Op::add: return {"{0} + {1}"};
    case Op::sub: return {"{0} - {1}"};
    case Op::mul: return {"{0} * {1}"};
    case Op::bit_and: return {"{0} & {1}"};
    case Op::bit_or: return {"{0} | {1}"};
    case Op::bit_xor: return {"{0} ^ {1}"};
    case Op::power: return {"{power}({2}, {3})", true};
    case Op::shl: return {"{0} << {k}"};
    case Op::shr: return {"{0} >> {k}"};
    case Op::shl_by: return {"{0} << {1}"};
    case Op::shr_by: return {"{0} >> {1}"};
    case Op::div: return {"{0} / {1}"};
    case Op::rem: return {"{0} % {1}"};
    case Op::equal: return {"{0} == {1}"};
    case Op::less: return {"{0} < {1}"};
    default: throw std::logic_error(fmt::format("'{}' was not lowered", info(op).name));
  }
}

std::string_view compound_operator(Target target, Op op) {
  const bool wraps = target != Target::rust;
  switch (op) {
    case Op::add: return wraps ? "+" : "";
    case Op::sub: return wraps ? "-" : "";
    case Op::mul: return wraps ? "*" : "";
    case Op::bit_and: return "&";
    case Op::bit_or: return "|";
    case Op::bit_xor: return "^";
    default: return "";
  }
}

}  // namespace tfun::lang::emitting
