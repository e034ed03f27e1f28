// Texts as people save them. A byte-order mark names the encoding; without one, the zero bytes of
// ASCII characters give away UTF-16 and UTF-32, and what is not valid UTF-8 is Windows-1252.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "lang/read.h"

namespace tfun::lang {
namespace {

struct Encoding {
  std::string_view mark;
  std::size_t unit;
  bool big_endian;
};

constexpr std::array<Encoding, 5> marked_encodings{{{{"\xff\xfe\0\0", 4}, 4, false},
                                                    {{"\0\0\xfe\xff", 4}, 4, true},
                                                    {"\xff\xfe", 2, false},
                                                    {"\xfe\xff", 2, true},
                                                    {"\xef\xbb\xbf", 1, false}}};

/// Bytes 0x80 to 0x9f, which Latin-1 leaves to control codes that no text holds.
constexpr std::u16string_view windows_1252 = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

char32_t code_unit(std::string_view bytes, std::size_t at, const Encoding& encoding) {
  char32_t value = 0;
  for (std::size_t i = 0; i < encoding.unit; ++i) {
    const std::size_t next = at + (encoding.big_endian ? i : encoding.unit - 1 - i);
    value = value << 8 | static_cast<unsigned char>(bytes[next]);
  }
  return value;
}

Encoding encoding_of(std::string_view bytes) {
  for (const Encoding& encoding : marked_encodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  const std::string_view start = bytes.substr(0, 4096);
  for (const Encoding& encoding : marked_encodings) {
    if (encoding.unit == 1 || bytes.size() % encoding.unit != 0) continue;
    std::size_t ascii = 0;
    for (std::size_t at = 0; at < start.size(); at += encoding.unit) {
      const char32_t code = code_unit(start, at, encoding);
      if (code != 0 && code < 0x80) ++ascii;
    }
    if (2 * ascii * encoding.unit > start.size()) return {"", encoding.unit, encoding.big_endian};
  }
  return {"", 1, false};
}

/// Collects characters as UTF-8, with one kind of newline and one kind of space.
class PlainText {
 public:
  void add(char32_t code) {
    const bool after_return = std::exchange(after_return_, code == '\r');
    if (code == '\n' && after_return) return;
    if (code >= ' ' && code < 0x7f) {
      text_ += static_cast<char>(code);
    } else if (code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029) {
      text_ += '\n';
    } else if (code == '\t') {
      text_ += '\t';
    } else if (is_space(code)) {
      text_ += ' ';
    } else if (code < 0xa0 || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
      throw InputError(
          fmt::format("this is not a text: it holds the code {:#04x}", std::uint32_t{code}),
          1 + std::count(text_.begin(), text_.end(), '\n'), text_.size() - text_.rfind('\n'));
    } else if (!is_invisible(code)) {
      add_multibyte(code);
    }
  }

  std::string take() { return std::move(text_); }

 private:
  static bool is_space(char32_t code) {
    return code == '\f' || code == '\v' || code == 0x1a || code == 0xa0 || code == 0x202f ||
           code == 0x205f || code == 0x3000 || (code >= 0x2000 && code <= 0x200a);
  }
  static bool is_invisible(char32_t code) {
    return code == 0xad || code == 0xfeff || code == 0x2060 || (code >= 0x200b && code <= 0x200f);
  }
  void add_multibyte(char32_t code) {
    const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text_ += static_cast<char>(0xff80U >> tail | code >> (6 * tail));
    for (int i = tail; i-- > 0;) text_ += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
  }

  std::string text_;
  bool after_return_ = false;
};

/// The UTF-8 sequence at `at`, which is moved past it.
std::optional<char32_t> next_utf8(std::string_view bytes, std::size_t& at) {
  const auto lead = static_cast<unsigned char>(bytes[at++]);
  if (lead < 0x80) return lead;
  if (lead < 0xc2 || lead > 0xf4) return std::nullopt;
  const int tail = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
  char32_t code = lead & (0x3fU >> tail);
  for (int i = 0; i < tail; ++i, ++at) {
    if (at == bytes.size() || (bytes[at] & 0xc0) != 0x80) return std::nullopt;
    code = code << 6 | (bytes[at] & 0x3f);
  }
  return code;
}

std::string decode_bytes(std::string_view bytes) {
  const auto is_plain = [](char c) { return (c >= ' ' && c < 0x7f) || c == '\n' || c == '\t'; };
  if (std::all_of(bytes.begin(), bytes.end(), is_plain)) return std::string(bytes);
  bool is_utf8 = true;
  for (std::size_t at = 0; is_utf8 && at < bytes.size();)
    is_utf8 = next_utf8(bytes, at).has_value();
  PlainText text;
  for (std::size_t at = 0; at < bytes.size();) {
    if (is_utf8) {
      text.add(next_utf8(bytes, at).value_or(0));
    } else {
      const auto byte = static_cast<unsigned char>(bytes[at++]);
      text.add(byte >= 0x80 && byte < 0xa0 ? windows_1252[byte - 0x80] : byte);
    }
  }
  return text.take();
}

}  // namespace

std::string decode(std::string_view bytes) {
  const Encoding encoding = encoding_of(bytes);
  bytes.remove_prefix(encoding.mark.size());
  if (encoding.unit == 1) return decode_bytes(bytes);
  if (bytes.size() % encoding.unit != 0) {
    throw InputError(fmt::format("the UTF-{} text ends inside a character", 8 * encoding.unit));
  }
  PlainText text;
  for (std::size_t at = 0; at < bytes.size(); at += encoding.unit) {
    char32_t code = code_unit(bytes, at, encoding);
    if (encoding.unit == 2 && code >> 10 == 0x36 && at + 2 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (code_unit(bytes, at, encoding) & 0x3ff));
    }
    text.add(code);
  }
  return text.take();
}

}  // namespace tfun::lang
