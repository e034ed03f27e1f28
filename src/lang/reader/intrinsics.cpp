#include "lang/reader/intrinsics.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/reader/arithmetic.h"

namespace tfun::lang::reader {
namespace {

struct Intrinsic {
  Op op;
  /// In lower case and without underscores. The first is the one that is printed.
  std::string_view names;
  bool is_rightwards = false;
};

constexpr auto intrinsics = std::to_array<Intrinsic>({
    {Op::rotl_by, "rotl rol rotateleft rotleft lrotl"},
    {Op::rotl_by, "rotr ror rotateright rotright lrotr", true},
    {Op::byte_swap, "bswap byteswap swapbytes reversebytes byteswapuint byteswapulong"},
    {Op::bit_reverse, "bitreverse reversebits reverse bitfieldreverse brev rbit"},
    {Op::popcount, "popcount popcnt countones bitcount onescount mmpopcntu"},
    {Op::leading_zeros, "clz lzcnt leadingzeros countlzero numberofleadingzeros"},
    {Op::trailing_zeros, "ctz tzcnt trailingzeros countrzero numberoftrailingzeros"},
    // The rest are bare text's alone.
    {Op::shl_by, "shl"},
    {Op::shr_by, "shr"},
    {Op::sar_by, "sar"},
    {Op::sign_extend, "sext"},
    {Op::div, "udiv"},
    {Op::rem, "urem"},
    {Op::div_signed, "sdiv"},
    {Op::rem_signed, "srem"},
    {Op::equal, "eq"},
    {Op::less, "ult"},
    {Op::less_signed, "slt"},
    {Op::ratio, "ratio"},
    {Op::power, "power"},
});
constexpr std::ptrdiff_t shared_intrinsics = 7;

struct Spelling {
  const Intrinsic* intrinsic = nullptr;
  /// 0 if the name does not say.
  Width bits = 0;
  bool is_builtin = false;
};

Spelling spelling_of(std::string_view name) {
  Spelling result{.is_builtin = name.starts_with("__builtin_")};
  std::string plain;
  for (const char c : name.substr(result.is_builtin ? 10 : 0)) {
    if (c != '_') plain += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  const std::size_t digits = plain.find_last_not_of("0123456789") + 1;
  if (plain.size() - digits > 6) return result;
  if (digits < plain.size()) {
    result.bits = static_cast<Width>(std::stoul(plain.substr(digits)));
    if (result.bits == 0) return result;
    plain.resize(digits);
  } else if (result.is_builtin || name.starts_with('_')) {
    result.bits = result.is_builtin && plain.ends_with('l') ? 64 : 32;
    while (result.is_builtin && plain.ends_with('l')) plain.pop_back();
  }
  const auto* found =
      std::find_if(intrinsics.begin(), intrinsics.end(),
                   [&](const Intrinsic& known) { return is_among(plain, known.names); });
  if (found != intrinsics.end()) result.intrinsic = found;
  return result;
}

/// Bare text's call of one operator, whose operands are taken as they are.
NodeId bare_operator(Arithmetic& math, Op op, Width bits, bool has_size,
                     std::span<const Value> arguments) {
  Builder& builder = math.builder();
  const NodeId a = arguments[0].id;
  const bool shifts = op == Op::shl_by || op == Op::shr_by || op == Op::sar_by;
  if (arguments.size() == 1) return builder.unary(op, a, bits);
  const Rational* known = shifts ? builder.program().constant(arguments[1].id) : nullptr;
  if (known == nullptr) return builder.binary(op, a, arguments[1].id, bits);
  const bool wraps = has_size || *known < 0 || known->get_den() != 1 || arguments[1].from_let;
  const Integer count = wraps ? residue(*known, bits) : known->get_num();
  const auto amount = static_cast<Width>(std::min(count, Integer(bits)).get_ui());
  if (op == Op::shl_by) return builder.truncate(builder.shl(a, amount), bits);
  return op == Op::shr_by ? builder.shr(a, amount, bits) : builder.sar(a, amount, bits);
}

}  // namespace

std::string_view intrinsic_name(Op op) {
  const Op general = op == Op::rotl  ? Op::rotl_by
                     : op == Op::sar ? Op::sar_by
                     : op == Op::shr ? Op::shr_by
                                     : op;
  const auto* found = std::find_if(intrinsics.begin(), intrinsics.end(),
                                   [&](const Intrinsic& known) { return known.op == general; });
  return found == intrinsics.end() ? info(op).name : found->names.substr(0, found->names.find(' '));
}

bool is_count_argument(std::string_view function, std::size_t position) {
  if (function == "range" || (function == "delta" && position == 0)) return true;
  if (position != 1) return false;
  const Intrinsic* known = spelling_of(function).intrinsic;
  return is_among(function, "pow binomial") ||
         (known != nullptr && known->op >= Op::shl_by && known->op <= Op::rotl_by);
}

std::optional<Value> call_intrinsic(Arithmetic& math, std::string_view qualifier,
                                    std::string_view name, std::span<const Value> arguments) {
  Spelling spelling = spelling_of(name);
  const bool is_bare = math.means(Language::bare);
  if (spelling.intrinsic == nullptr ||
      (!is_bare && spelling.intrinsic - intrinsics.data() >= shared_intrinsics))
    return std::nullopt;
  const Op op = spelling.intrinsic->op;
  if (std::ssize(arguments) != info(op).arity)
    math.fail("'{}' takes {} arguments", name, info(op).arity);
  for (const Value& argument : arguments) {
    math.require_number(argument);
    math.require_2_adic(argument);
  }
  math.require_binary(name);
  math.charge();
  if (!info(op).is_sized) return Value{{Kind::word}, bare_operator(math, op, 0, false, arguments)};

  if (is_among(qualifier, "Integer Long Short"))
    spelling.bits = qualifier == "Long" ? 64 : qualifier == "Short" ? 16 : 32;
  if (spelling.bits > 3 * max_width) math.fail("'{}' is wider than any word", name);
  const bool has_size = spelling.bits != 0;
  Value operand = arguments[0];
  if (!has_size && !operand.is(Kind::word)) operand = math.settle(operand);
  const bool is_unbounded =
      is_bare || math.means(Language::python) || math.means(Language::javascript);
  const Width bits = has_size                  ? spelling.bits
                     : operand.is(Kind::fixed) ? operand.type.bits
                                               : math.word_bits(name);
  if (has_size && is_unbounded) {
    math.word_bits(name);
    math.findings().least_width = std::max(math.findings().least_width, std::min(bits, Width{64}));
  }
  if (op == Op::byte_swap && bits % 8 != 0)
    math.fail("'{}' needs whole bytes, and the word has {} bits", name, bits);
  Type type = is_bare                                ? Type{Kind::word}
              : has_size || !operand.is(Kind::fixed) ? fixed(bits, math.means(Language::java))
                                                     : operand.type;
  operand = math.convert(operand, type);
  if (is_unbounded && !is_bare && !arguments[0].is(Kind::fixed)) type = math.count(0).type;

  if (op == Op::rotl_by) {
    Value count = arguments[1];
    if (is_bare && has_size) count = {fixed(bits, false), count.id};
    return Value{type, math.rotate(operand.id, count, bits, !spelling.intrinsic->is_rightwards)};
  }
  if (is_bare) return Value{type, bare_operator(math, op, bits, has_size, arguments)};
  const bool counts_zeros = op == Op::leading_zeros || op == Op::trailing_zeros;
  if (counts_zeros && spelling.is_builtin && !math.is_nonzero(type, operand.id)) {
    math.fail("'{}' is undefined for 0, which this may be", name);
  }
  if (counts_zeros || op == Op::popcount) {
    type = math.means(Language::rust) ? fixed(32, false) : math.settle(math.count(0)).type;
  }
  return Value{type, math.builder().unary(op, operand.id, bits)};
}

}  // namespace tfun::lang::reader
