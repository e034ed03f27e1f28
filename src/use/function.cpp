#include "tfun/function.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <mutex>

#include "core/builder.h"
#include "core/evaluator.h"
#include "core/modular.h"
#include "core/simplify.h"
#include "lang/read.h"
#include "tfun/file.h"
#include "use/data.h"
#include "use/requirements.h"

namespace tfun {

struct Function::State {
  lang::Reading reading;
  /// What was read, kept to be read again at another width. Null for a function made in code.
  std::shared_ptr<const std::string> text{};
  ReadOptions options{};

  mutable std::once_flag simplified_once{};
  mutable Program simplified{};
};

namespace {

void require_valid_width(std::optional<Width> width) {
  if (width.value_or(0) > max_width) {
    throw InputError(fmt::format("the width {} is past the limit of {}", *width, max_width));
  }
}

}  // namespace

void require_no_parameters(const Program& program, std::string_view purpose) {
  if (program.parameters.empty()) return;
  const std::string& name = program.parameters.front().name;
  throw InputError(fmt::format("{0} needs a value for the parameter '{1}': give --let {1}=VALUE",
                               purpose, name));
}

Function Function::parse(std::string_view text, const ReadOptions& options) {
  require_valid_width(options.width);
  if (std::optional<Function> table = parse_table_file(text, options)) return *table;
  lang::Reading reading;
  try {
    reading = lang::read(text, options);
  } catch (const InputError&) {
    if (std::optional<Function> list = parse_value_list(text, options)) return *list;
    throw;
  }
  // `1, 2, 3, 0` is also code, for a function that ignores its input.
  if (const std::vector<bool> varies = reading.program.varying();
      std::find(varies.begin(), varies.end(), true) == varies.end()) {
    if (std::optional<Function> list = parse_value_list(text, options)) return *list;
  }
  return Function(std::shared_ptr<const State>(
      new State{std::move(reading), std::make_shared<const std::string>(text), options}));
}

Function Function::load(const std::filesystem::path& file, const ReadOptions& options) {
  return parse(read_file(file), options);
}

Function::Function(Program program, std::string read_as)
    : state_(new State{{std::move(program), std::move(read_as), {}}}) {}

Width Function::width() const { return written().width; }
const std::string& Function::read_as() const { return state_->reading.read_as; }
const std::vector<std::string>& Function::hints() const { return state_->reading.hints; }
const std::vector<std::string>& Function::inputs() const { return written().inputs; }
std::size_t Function::output_count() const { return written().outputs.size(); }
const Integer& Function::prime() const { return written().prime; }
const Integer& Function::modulus() const { return written().modulus; }
const Program& Function::written() const { return state_->reading.program; }

std::vector<std::string> Function::parameters() const {
  std::vector<std::string> names;
  for (const Parameter& parameter : written().parameters) names.push_back(parameter.name);
  return names;
}

Function Function::at(std::optional<Width> new_width) const {
  require_valid_width(new_width);
  if (!new_width || *new_width == width()) return *this;
  if (state_->text) {
    ReadOptions options = state_->options;
    options.width = new_width;
    return parse(*state_->text, options);
  }
  if (!written().tables.empty() && (*new_width > width() || *new_width == all_widths)) {
    throw InputError(fmt::format("a table of {} bits cannot be read at a larger width", width()));
  }
  if (*new_width == all_widths && !written().is_t_by_syntax()) {
    throw InputError("this function has a meaning at a finite width only");
  }
  return {written().at(*new_width), read_as()};
}

Function Function::at_finite(std::optional<Width> new_width) const {
  Function chosen = at(new_width);
  if (chosen.width() != all_widths || modulus() != 0) return chosen;
  if (prime() != 0) {
    Width digits = 1;
    while (modular::power(prime(), digits) < power_of_two(64)) ++digits;
    return at(digits);
  }
  Width needed = 64;
  for (const Rational& constant : chosen.written().constants) {
    needed = std::max(needed, bit_length(constant.get_num()));
  }
  return at(std::min(std::bit_ceil(needed), max_width));
}

Function Function::with(const Assignment& values) const {
  const std::vector<std::string> names = parameters();
  ReadOptions options = state_->options;
  options.width = width();
  options.variable.clear();
  for (const std::string& input : inputs())
    options.variable += (options.variable.empty() ? "" : ",") + input;
  std::string bindings;
  for (const auto& [name, value] : values) {
    if (std::find(names.begin(), names.end(), name) == names.end()) {
      throw InputError(fmt::format("the function has no free parameter '{}'", name));
    }
    options.let.emplace_back(name, to_hex(value));
    bindings += fmt::format("{} = {}; ", name, to_hex(value));
  }
  if (state_->text) return parse(*state_->text, options);
  return {bind_parameters(written(), values), bindings + read_as()};
}

Integer Function::operator()(const Integer& x) const {
  if (output_count() != 1) throw InputError("this function has several outputs");
  return (*this)(std::span(&x, 1)).front();
}

std::vector<Integer> Function::operator()(std::span<const Integer> words) const {
  if (words.size() != inputs().size()) {
    throw InputError(
        fmt::format("the function takes {} words, not {}", inputs().size(), words.size()));
  }
  require_no_parameters(written(), "evaluation");
  if (is_modular()) {
    const Function finite = at_finite();
    return modular::Evaluator(written(), modular::modulus_of(finite.written())).words(words);
  }
  return Evaluator(at_finite().program()).words(words);
}

const Program& Function::program() const {
  if (is_modular()) {
    throw InputError("this works on binary words only, and the function is read modulo a number");
  }
  std::call_once(state_->simplified_once,
                 [this] { state_->simplified = simplest_form(written()); });
  return state_->simplified;
}

const Program& Function::one_word(std::string_view purpose) const {
  if (inputs().size() != 1 || output_count() != 1) {
    throw InputError(fmt::format("{} needs a function from one word to one, and this maps {} to {}",
                                 purpose, inputs().size(), output_count()));
  }
  require_no_parameters(written(), purpose);
  return program();
}

}  // namespace tfun
