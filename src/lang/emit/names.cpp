#include "lang/emit/names.h"

#include <algorithm>

namespace tfun::lang::emitting {
namespace {

// Keywords, and the names that the emitted code itself needs. C's include those of C++.
constexpr std::string_view c_words =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await"
    " co_return co_yield compl concept const const_cast consteval constexpr constinit continue"
    " decltype default delete do double dynamic_cast else enum explicit export extern false float"
    " for friend goto i386 if inline int linux long main mutable namespace new noexcept not not_eq"
    " nullptr operator or or_eq private protected public register reinterpret_cast requires"
    " restrict return short signed sizeof static static_assert static_cast struct switch template"
    " this thread_local throw true try typedef typeid typename typeof typeof_unqual u128 union unix"
    " unsigned using virtual void volatile while xor xor_eq NULL ";
constexpr std::string_view rust_words =
    " abstract as async await become box break const continue crate do dyn else enum extern false"
    " final fn for gen if impl in let loop macro main match mod move mut override priv pub ref"
    " return self static struct super trait true try type typeof unsafe unsized use virtual where"
    " while yield Err None Ok Self Some ";
constexpr std::string_view python_words =
    " and as assert async await bin break class continue def del elif else except finally for"
    " format from global if import in int is lambda nonlocal not or pass pow raise range return try"
    " tuple while with yield False None True ";
constexpr std::string_view smt_words =
    " abs and as assert concat distinct div echo exists exit extract false forall implies ite "
    "lambda"
    " let match mod not or par pop push rem repeat reset rotate_left rotate_right select"
    " sign_extend store true xor zero_extend BINARY DECIMAL HEXADECIMAL NUMERAL STRING ";

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

bool is_reserved(Target target, const std::string& name) {
  const auto among = [&](std::string_view words) {
    return words.find(" " + name + " ") != std::string_view::npos;
  };
  const auto ends_in = [&](std::string_view end) { return name.ends_with(end); };
  switch (target) {
    // The types and macros of <stdint.h>.
    case Target::c:
      return among(c_words) || ends_in("_t") || ends_in("_MAX") || ends_in("_MIN") ||
             ends_in("_C") || ends_in("_WIDTH");
    case Target::rust: return among(rust_words);
    case Target::python: return among(python_words);
    case Target::smt:
      return among(smt_words) || (name.starts_with("bv") && name.find('_') == std::string::npos);
  }
  return false;
}

}  // namespace

std::string Names::claim(std::string_view wanted) {
  std::string name;
  for (const char c : wanted) {
    if (is_letter(c) || (c >= '0' && c <= '9')) {
      name += c;
    } else if (!name.ends_with('_')) {
      name += '_';
    }
  }
  if (name.empty() || !is_letter(name.front())) name.insert(0, "v");
  if (is_reserved(target_, name)) name += '_';
  return taken_.insert(name).second ? name : numbered(name);
}

std::string Names::numbered(const std::string& stem) {
  while (true) {
    std::string name = stem + std::to_string(++counts_[stem]);
    if (!is_reserved(target_, name) && taken_.insert(name).second) return name;
  }
}

}  // namespace tfun::lang::emitting
