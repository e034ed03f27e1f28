// A solution as code: its statement if it has one, and else a walk through its decision diagram.
#include <fmt/core.h>

#include <algorithm>

#include "lang/emit/names.h"
#include "use/solve/set.h"

namespace tfun {
namespace {

using prove::conditions::ParameterSet;

std::string comma_list(const std::vector<std::string>& names, std::string_view before,
                       std::string_view after) {
  std::string text;
  for (const std::string& name : names)
    text += fmt::format("{}{}{}{}", text.empty() ? "" : ", ", before, name, after);
  return text;
}

std::string diagram_rows(const ParameterSet& set, char open, char close) {
  std::string rows;
  for (const ParameterSet::Branch& branch : set.branches()) {
    rows += fmt::format("        {}{}, {}, {}, {}{},\n", open, branch.parameter, branch.level,
                        branch.if_clear, branch.if_set, close);
  }
  return rows;
}

std::string diagram_walk(const ParameterSet& set, bool in_c,
                         const std::vector<std::string>& arguments, lang::emitting::Names& names) {
  const std::string table = names.claim("branches");
  const std::string words = names.claim("words");
  const std::string at = names.claim("at");
  const std::string next =
      fmt::format("{0} = {1}[{0}][2 + (({2}[{1}[{0}][0]] >> {1}[{0}][1]) & 1)]", at, table, words);
  const std::string list = comma_list(arguments, "", "");
  if (in_c) {
    return fmt::format(
        "    /* Each row: an argument, a bit of it, and the next row if that is clear, or set. */\n"
        "    static const uint32_t {}[][4] = {{\n{}    }};\n    const uint64_t {}[] = {{{}}};\n"
        "    uint32_t {} = {};\n    while ({} > 1) {};\n    return {} == 1;\n",
        table, diagram_rows(set, '{', '}'), words, list, at, set.root(), at, next, at);
  }
  return fmt::format(
      "    # Each row: an argument, a bit of it, and the next row if that is clear, or set.\n"
      "    {} = (\n{}    )\n    {} = [{}]\n    {} = {}\n    while {} > 1:\n        {}\n    return "
      "{} == 1\n",
      table, diagram_rows(set, '(', ')'), words, list, at, set.root(), at, next, at);
}

}  // namespace

std::string Solution::predicate(Language language) const {
  const bool in_c = language == Language::c || language == Language::cpp;
  if (!in_c && language != Language::python)
    throw InputError("a predicate is written in c or python");
  const ParameterSet& members = set_->members;
  if (in_c && members.open_bits() > 64) {
    throw InputError("the condition reads more than the 64 bits of a uint64_t: write it in python");
  }
  lang::emitting::Names names(in_c ? Target::c : Target::python);
  const std::string function =
      names.claim(fmt::format("{}_{}", exact ? "is" : "may_be",
                              property == Property::permutation ? "permutation" : "single_cycle"));
  std::vector<std::string> arguments;
  std::string body;
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    arguments.push_back(names.claim(parameters[k]));
    if (in_c && members.reach(k) == 0) body += fmt::format("    (void){};\n", arguments.back());
  }
  if (const auto& statement = set_->statement) {
    body += fmt::format(
        "    return {}{}\n",
        prove::conditions::with_names(in_c ? statement->c : statement->python, arguments),
        in_c ? ";" : "");
  } else {
    body += diagram_walk(members, in_c, arguments, names);
  }
  const std::string note = fmt::format(
      "{}{}.", width == all_widths ? "At all widths" : fmt::format("For words of {} bits", width),
      exact ? "" : "; necessary, and not known to be enough");
  if (!in_c)
    return fmt::format("def {}({}) -> bool:\n    \"\"\"{}\"\"\"\n{}", function,
                       comma_list(arguments, "", ": int"), note, body);
  return fmt::format(
      "#include <stdbool.h>\n#include <stdint.h>\n\n/* {} */\nbool {}({})\n{{\n{}}}\n", note,
      function, arguments.empty() ? "void" : comma_list(arguments, "uint64_t ", ""), body);
}

}  // namespace tfun
