// What stands around a function's statements: its tables, its signature, and the lines that bring
// its arguments into the container and its results out of it.
#include "lang/emit/emit.h"

#include <fmt/core.h>

#include <algorithm>

#include "lang/emit/body.h"
#include "lang/emit/smt.h"

namespace tfun::lang {
namespace emitting {
namespace {

constexpr Width widest_machine_word = 128;
constexpr Width most_table_index_bits = 16;

std::string comma_separated(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : ", ") + part;
  return text;
}

void require_small_tables(const Program& program) {
  for (const Node& node : program.nodes) {
    if (node.op != Op::lookup || node.bits <= most_table_index_bits) continue;
    throw InputError(
        fmt::format("a table of 2^{} entries is past the limit of 2^{} for emitted code", node.bits,
                    most_table_index_bits));
  }
}

Machine machine_for(std::span<const Stage> stages, Target target) {
  Width carrier = 0;
  for (const Stage& stage : stages) carrier = std::max(carrier, stage.program.carrier());
  if (target == Target::python) return {target, carrier};
  if (carrier > widest_machine_word) {
    throw InputError(fmt::format(
        "this needs words of {} bits, and those of {} end at {}: emit it as python or smt", carrier,
        target == Target::c ? "C" : "Rust", widest_machine_word));
  }
  // C would compute a narrower type as int, whose overflow is undefined.
  return {target, type_bits(target == Target::c ? std::max(carrier, Width{32}) : carrier)};
}

class FunctionWriter {
 public:
  FunctionWriter(std::span<const Stage> stages, Target target, std::string_view name)
      : model_(stages.front().program),
        target_(target),
        dialect_(dialect_of(target)),
        scope_{machine_for(stages, target), Names(target)},
        container_(type_name(target, scope_.machine.bits)),
        result_type_(
            type_name(target, model_.result_bits != 0 ? model_.result_bits : model_.width)) {
    scope_.function = scope_.names.claim(name);
    for (const std::string& input : model_.inputs)
      scope_.inputs.push_back(scope_.names.claim(input));
    for (const Parameter& parameter : model_.parameters) {
      scope_.parameters[parameter.name] = scope_.names.claim(parameter.name);
    }
    body_ = write_body(stages, scope_);
  }

  std::string run() {
    for (const std::string& input : scope_.inputs) take(input, model_.width, scope_.assigns_input);
    for (std::size_t i = 0; i < model_.parameters.size(); ++i) {
      take(scope_.parameters[model_.parameters[i].name],
           std::min(model_.parameter_bits(i), std::max(scope_.machine.bits, Width{64})), false);
    }
    lines_.insert(lines_.end(), body_.lines.begin(), body_.lines.end());
    std::string text = preamble();
    text += target_ == Target::c      ? finish_c()
            : target_ == Target::rust ? finish_rust()
                                      : finish_python();
    for (const std::string& line : lines_) text += "\n    " + line;
    return text + (target_ == Target::python ? "\n" : "\n}\n");
  }

 private:
  template <class... Parts>
  std::string spell(std::string_view format, const Parts&... parts) const {
    return fmt::format(fmt::runtime(format), parts..., fmt::arg("T", container_));
  }

  /// Declares an argument, and brings it into the container, reduced to its size.
  void take(const std::string& name, Width bits, bool is_assigned) {
    const std::string type = type_name(target_, bits);
    const bool is_read = scope_.read.contains(name);
    const bool converts = is_read && type != container_;
    const bool masks = is_read && (target_ == Target::python ||
                                   bits < std::min(type_bits(bits), scope_.machine.bits));
    if (target_ == Target::c) {
      const std::string outer = converts ? scope_.names.claim(name + "_in") : name;
      arguments_.push_back(type + " " + outer);
      if (converts) lines_.push_back(spell("{T} {0} = ({T}){1};", name, outer));
    } else {
      const char* mut = target_ == Target::rust && (is_assigned || masks) ? "mut " : "";
      arguments_.push_back(fmt::format("{}{}: {}", converts ? "" : mut, name, type));
      if (converts) lines_.push_back(spell("let {0}{1} = {1} as {T};", mut, name));
    }
    if (masks) {
      lines_.push_back(fmt::format("{} &= {}{}", name, literal(scope_.machine, mask(bits), false),
                                   dialect_.end_of_statement));
    }
    if (!is_read && !dialect_.ignore.empty()) lines_.push_back(spell(dialect_.ignore, name));
  }

  [[nodiscard]] std::string table_text(const Lookup& table, const std::string& name) const {
    constexpr std::size_t line_length = 80;
    const std::size_t size = std::size_t{1} << table.index_bits();
    std::string text = spell(dialect_.table_start, name, size);
    std::size_t used = line_length;
    for (std::size_t i = 0; i < size; ++i) {
      const std::string entry =
          literal(scope_.machine, low_bits(table.at(i), scope_.machine.bits), false) + ",";
      const bool fits = used + entry.size() < line_length;
      text += (fits ? " " : "\n    ") + entry;
      used = (fits ? used + 1 : 4) + entry.size();
    }
    return text + "\n" + spell(dialect_.table_end) + "\n\n";
  }

  [[nodiscard]] std::string preamble() const {
    std::string text;
    if (target_ == Target::c) text = "#include <stdint.h>\n\n";
    if (target_ == Target::c && scope_.machine.bits > 64) {
      text += "__extension__ typedef unsigned __int128 u128;\n\n";
    }
    for (const auto& [table, name] : scope_.tables) text += table_text(*table, name);
    if (!scope_.power_helper.empty())
      text += spell(dialect_.power_helper, scope_.power_helper) + "\n";
    return text;
  }

  [[nodiscard]] std::vector<std::string> results(std::string_view conversion) const {
    std::vector<std::string> converted = body_.results;
    for (std::string& result : converted) {
      if (result_type_ == container_) continue;
      if (result.find(' ') != std::string::npos) result = fmt::format("({})", result);
      result = fmt::format(fmt::runtime(conversion), result, result_type_);
    }
    return converted;
  }

  // Each adds the last lines, and returns the signature.

  std::string finish_c() {
    const std::vector<std::string> values = results("({1}){0}");
    if (values.size() == 1) {
      lines_.push_back("return " + values.front() + ";");
    } else {
      const std::string out = scope_.names.claim("out");
      arguments_.push_back(fmt::format("{} {}[{}]", result_type_, out, values.size()));
      for (std::size_t i = 0; i < values.size(); ++i) {
        lines_.push_back(fmt::format("{}[{}] = {};", out, i, values[i]));
      }
    }
    return fmt::format("{} {}({}) {{", values.size() == 1 ? result_type_ : "void", scope_.function,
                       comma_separated(arguments_));
  }

  std::string finish_rust() {
    const std::vector<std::string> values = results("{0} as {1}");
    const auto tuple = [](const std::vector<std::string>& parts) {
      return parts.size() == 1 ? parts.front() : "(" + comma_separated(parts) + ")";
    };
    lines_.push_back(tuple(values));
    const std::string signature =
        fmt::format("pub fn {}({}) -> {} {{", scope_.function, comma_separated(arguments_),
                    tuple(std::vector(values.size(), result_type_)));
    const bool has_capital = std::any_of(signature.begin(), signature.end(),
                                         [](char c) { return c >= 'A' && c <= 'Z'; });
    return has_capital ? "#[allow(non_snake_case)]\n" + signature : signature;
  }

  std::string finish_python() {
    lines_.push_back("return " + comma_separated(body_.results));
    const std::vector types(body_.results.size(), result_type_);
    return fmt::format("def {}({}) -> {}:", scope_.function, comma_separated(arguments_),
                       types.size() == 1 ? result_type_ : "tuple[" + comma_separated(types) + "]");
  }

  const Program& model_;
  Target target_;
  const Dialect& dialect_;
  Scope scope_;
  std::string container_;
  std::string result_type_;
  Body body_;
  std::vector<std::string> arguments_;
  std::vector<std::string> lines_;
};

}  // namespace
}  // namespace emitting

std::string emit(std::span<const Stage> stages, Target target, std::string_view name,
                 std::string_view remark) {
  for (const Stage& stage : stages) emitting::require_small_tables(stage.program);
  if (target != Target::smt) {
    return fmt::format("{} {}\n{}", emitting::dialect_of(target).comment, remark,
                       emitting::FunctionWriter(stages, target, name).run());
  }
  const bool is_plain = stages.size() == 1 && all_formulas(stages);
  return fmt::format(
      "; {}\n{}", remark,
      emitting::write_smt(is_plain ? stages.front().program : unrolled(stages), name));
}

}  // namespace tfun::lang
