#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tfun/error.h"
#include "tfun/limits.h"
#include "tfun/number.h"

namespace tfun {

struct Program;

enum class Notation { code, math, pattern };

enum class Language { detect, bare, c, cpp, glsl, rust, java, javascript, go, python };

/// The language with this name or a usual short form of it ("c++", "js"). Throws InputError.
Language parse_language(std::string_view name);

struct ReadOptions {
  Notation notation = Notation::code;
  Language language = Language::detect;
  /// Unset, the text decides.
  std::optional<Width> width{};
  /// The input's name (several, with commas between them), where the text leaves it open.
  std::string variable{};
  /// Names and constant expressions that fix parameters. An expression may use the width, `w`.
  std::vector<std::pair<std::string, std::string>> let{};
  /// If not 0, the text is arithmetic on Z_p, and the width counts base-p digits.
  Integer prime{};
  /// If not 0, the text is arithmetic modulo this number.
  Integer modulus{};
};

/// A function of words, read at one width or at all. Immutable and cheap to copy.
class Function {
 public:
  /// Reads a text in UTF-8, UTF-16 or Latin-1, or the bytes of a table's file. Throws InputError.
  static Function parse(std::string_view text, const ReadOptions& options = {});
  static Function load(const std::filesystem::path& file, const ReadOptions& options = {});

  [[nodiscard]] Width width() const;
  /// What was read, bracketed wherever precedence could surprise.
  [[nodiscard]] const std::string& read_as() const;
  /// Remarks on a text that may not say what its author meant, such as `x^2`.
  [[nodiscard]] const std::vector<std::string>& hints() const;
  [[nodiscard]] const std::vector<std::string>& inputs() const;
  [[nodiscard]] std::size_t output_count() const;
  /// The names of the parameters that are still free.
  [[nodiscard]] std::vector<std::string> parameters() const;
  /// As in ReadOptions; both are 0 for a function of binary words.
  [[nodiscard]] const Integer& prime() const;
  [[nodiscard]] const Integer& modulus() const;
  [[nodiscard]] bool is_modular() const { return prime() != 0 || modulus() != 0; }

  /// The same text read at `width`; this function if that is unset.
  [[nodiscard]] Function at(std::optional<Width> width) const;
  /// As `at`, but "all widths" becomes 64 bits, or more if the constants need it.
  [[nodiscard]] Function at_finite(std::optional<Width> width = {}) const;
  /// With some of the parameters fixed.
  [[nodiscard]] Function with(const Assignment& values) const;

  /// The value at `x`, at the width of at_finite(). A negative `x` is read in two's complement.
  Integer operator()(const Integer& x) const;
  /// The same for several words.
  std::vector<Integer> operator()(std::span<const Integer> words) const;
  /// The values at many inputs, each taken modulo 2^width. `in` and `out` may be one array.
  void evaluate(std::span<const std::uint32_t> in, std::span<std::uint32_t> out,
                const Limits& limits = {}) const;
  void evaluate(std::span<const std::uint64_t> in, std::span<std::uint64_t> out,
                const Limits& limits = {}) const;

  // The rest is for tfun's own sources: Program is not part of the installed interface.

  Function(Program program, std::string read_as);
  /// The simplified program on binary words. Throws InputError if is_modular().
  [[nodiscard]] const Program& program() const;
  /// The program as it was written, modular or not.
  [[nodiscard]] const Program& written() const;
  /// program(), once it is known to map one word to one and to have no free parameter.
  /// Otherwise throws an InputError that names `purpose`.
  [[nodiscard]] const Program& one_word(std::string_view purpose) const;

 private:
  struct State;
  explicit Function(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  std::shared_ptr<const State> state_;
};

}  // namespace tfun
