#include "manual.h"

#include <fmt/core.h>

#include <algorithm>

#include "command.h"

namespace tfun::cli {
namespace {

/// Text that roff shows as it is, so that an example can be pasted.
std::string roff(std::string_view text) {
  std::string result = "\\&";
  for (const char c : text) {
    switch (c) {
      case '\\': result += "\\e"; break;
      case '-': result += "\\-"; break;
      case '\'': result += "\\(aq"; break;
      case '^': result += "\\(ha"; break;
      case '~': result += "\\(ti"; break;
      default: result += c;
    }
  }
  return result;
}

void print_manual_options(const std::vector<Option>& options) {
  for (const Option& option : options) {
    std::string names(option.names);
    if (const auto comma = names.find(','); comma != std::string::npos)
      names.insert(comma + 1, " ");
    fmt::print(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(names), roff(option.value),
               roff(option.help));
  }
}

/// " --seed -w --width", for the options that take a value, or for those that take none.
std::string option_words(const std::vector<Option>& options, bool with_value) {
  std::string words;
  for (const Option& option : options) {
    if (!option.names.starts_with('-') || option.value.empty() == with_value) continue;
    words += fmt::format(" {}", option.names);
  }
  std::replace(words.begin(), words.end(), ',', ' ');
  return words;
}

}  // namespace

void print_manual() {
  fmt::print(R"(.\" -*- coding: UTF-8 -*-
.TH TFUN 1 "" "tfun {}"
.SH NAME
tfun \- prove that a word function is a permutation or a single cycle
.SH SYNOPSIS
.B tfun
\fICOMMAND\fR [\fIOPTIONS\fR] \fIFUNCTION\fR ...
.SH DESCRIPTION
FUNCTION is an expression, statements or a small function in C, C++, GLSL, Rust, Java, JavaScript,
Go or Python; or the path of a file that holds one; or \- for standard input.
The verdicts yes and no are proved, and anything else is unknown.
.SH COMMANDS
)",
             TFUN_VERSION);
  for (const Command::Declaration& command : commands()) {
    fmt::print(".SS tfun {}\n{}\n", command.name, roff(command.summary));
    print_manual_options(command.options());
    fmt::print(".PP\n.EX\n{}\n.EE\n", roff(command.example));
  }
  fmt::print(".SH OPTIONS OF EVERY COMMAND\n");
  print_manual_options(common_options());
  fmt::print(".SH EXIT STATUS\n");
  for (const auto& [code, meaning] :
       {std::pair(status::answered, "It answered, whatever the verdict."),
        std::pair(status::no, "A required property fails, or what was asked for does not exist."),
        std::pair(status::bad_input, "The input cannot be used."),
        std::pair(status::unknown, "There is no answer within the limits."),
        std::pair(status::internal_error, "There is a fault in tfun."),
        std::pair(status::interrupted, "It was interrupted.")}) {
    fmt::print(".TP\n.B {}\n{}\n", code, meaning);
  }
}

void print_completion() {
  std::string names;
  std::string cases;
  for (const Command::Declaration& command : commands()) {
    names += fmt::format(" {}", command.name);
    cases +=
        fmt::format("    {}) flags+='{}' valued+='{}' ;;\n", command.name,
                    option_words(command.options(), false), option_words(command.options(), true));
  }
  fmt::print(R"(# Completion of tfun for bash. Where it offers nothing, bash offers files.
_tfun() {{
  local word=$2 previous=$3 choices=
  local flags='--help{}'
  local valued='{}'
  case ${{COMP_WORDS[1]}} in
{}  esac
  if [[ $COMP_CWORD == 1 || $previous == help ]]; then
    choices='help --help --version{}'
  elif [[ $word == -* && "$valued " != *" $previous "* ]]; then
    choices="$flags$valued"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}}
complete -o default -F _tfun tfun
)",
             option_words(common_options(), false), option_words(common_options(), true), cases,
             names);
}

}  // namespace tfun::cli
