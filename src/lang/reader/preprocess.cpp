// Macros are replaced as text, as a compiler does it: `#define SQ(x) x*x` keeps its bug.

#include "lang/reader/preprocess.h"

#include <algorithm>
#include <map>
#include <span>

#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {
namespace {

using Tokens = std::vector<Token>;
using Line = std::span<const Token>;

constexpr std::size_t max_expanded_tokens = 8 * max_operations;

class Preprocessor {
 public:
  explicit Preprocessor(std::deque<std::string>& spellings) : spellings_(spellings) {}

  Tokens run(const Tokens& tokens) {
    const auto starts_directive = [](const Token& token) {
      return token.is_end() || (token.is("#") && token.starts_line);
    };
    Tokens output;
    for (auto at = tokens.begin(); !at->is_end();) {
      const bool is_directive = starts_directive(*at);
      const auto end = is_directive
                           ? std::find_if(at + 1, tokens.end(),
                                          [](const Token& token) { return token.starts_line; })
                           : std::find_if(at, tokens.end(), starts_directive);
      if (is_directive && end - at > 1) directive({at + 1, end});
      if (!is_directive && is_active()) expand({at, end}, output);
      at = end;
    }
    if (!branches_.empty()) refuse(branches_.back().place, "this #if has no #endif");
    if (output.empty()) expand(last_call_, output);
    output.push_back(tokens.back());
    return output;
  }

 private:
  struct Macro {
    std::optional<std::vector<std::string_view>> arguments;
    Line body;
    bool is_expanding = false;
  };
  struct Branch {
    Place place;
    bool is_active;
    bool is_settled;
  };

  [[nodiscard]] bool is_active() const { return branches_.empty() || branches_.back().is_active; }

  void directive(Line line) {
    const Token& word = line.front();
    if (is_among(word.text, "if ifdef ifndef")) {
      const bool outer = is_active();
      const bool holds = outer && condition(line);
      branches_.push_back({word.place, holds, holds || !outer});
    } else if (is_among(word.text, "elif else endif")) {
      if (branches_.empty()) refuse(word.place, "this #{} has no #if", word.text);
      Branch& branch = branches_.back();
      branch.is_active = !branch.is_settled && (!word.is("elif") || condition(line));
      branch.is_settled = branch.is_settled || branch.is_active;
      if (word.is("endif")) branches_.pop_back();
    } else if (is_active() && is_among(word.text, "define undef")) {
      if (line.size() < 2 || !line[1].is_name())
        refuse(word.place, "a name must follow #{}", word.text);
      macros_.erase(line[1].text);
      if (word.is("define")) define(line.subspan(1));
    }
  }

  void define(Line line) {
    Macro macro{std::nullopt, line.subspan(1)};
    if (line.size() > 1 && line[1].is("(") && !line[1].follows_space) {
      macro.arguments.emplace();
      std::size_t at = 2;
      for (; at < line.size() && !line[at].is(")"); ++at) {
        if (!line[at].is(",")) macro.arguments->push_back(line[at].text);
      }
      if (at == line.size()) refuse(line[1].place, "this '(' is never closed");
      macro.body = line.subspan(at + 1);
      last_call_ = line.first(at + 1);
    }
    macros_[line[0].text] = macro;
  }

  /// As a compiler that predefines nothing sees it.
  bool condition(Line line) {
    if (line.size() < 2) refuse(line[0].place, "a condition must follow #{}", line[0].text);
    if (line[0].text.ends_with("def")) return macros_.contains(line[1].text) == line[0].is("ifdef");
    Tokens resolved;
    for (std::size_t at = 1; at < line.size(); ++at) {
      resolved.push_back(line[at]);
      if (!line[at].is("defined") || at + 1 == line.size()) continue;
      const bool is_bracketed = line[at + 1].is("(") && at + 3 < line.size();
      resolved.back().text = macros_.contains(line[at + (is_bracketed ? 2 : 1)].text) ? "1" : "0";
      resolved.back().kind = Token::Kind::number;
      at += is_bracketed ? 3 : 1;
    }
    Tokens expanded;
    expand(resolved, expanded);
    for (Token& token : expanded) {
      if (token.is_name()) token = {.text = "0", .place = token.place, .kind = Token::Kind::number};
    }
    expanded.push_back({.place = line[0].place, .starts_line = true});
    const Dialect dialect{Language::c, Language::c};
    const Unit unit = parse({}, expanded, dialect);
    Interpreter test(unit, dialect, {.ring = {64}, .word_size = 64});
    test.run();
    if (test.results().size() != 1) refuse(line[0].place, "this is not a condition");
    return test.arithmetic().constant(test.results().front()) != 0;
  }

  void expand(Line input, Tokens& output) {
    for (std::size_t at = 0; at < input.size(); ++at) {
      const Token& token = input[at];
      check_stack(token.place);
      if (++produced_ > max_expanded_tokens) refuse_operations(token.place);
      const auto found = token.is_name() ? macros_.find(token.text) : macros_.end();
      const bool is_called = at + 1 < input.size() && input[at + 1].is("(");
      if (found == macros_.end() || found->second.is_expanding ||
          (found->second.arguments && !is_called)) {
        output.push_back(token);
        continue;
      }
      Macro& macro = found->second;
      const Tokens body =
          substituted(macro, macro.arguments ? arguments(input, at) : std::vector<Tokens>(), token);
      const Setting inside(macro.is_expanding, true);
      const std::size_t start = output.size();
      expand(body, output);
      if (output.size() > start) output[start].starts_line = token.starts_line;
    }
  }

  /// Expanded. Leaves `at` on the closing bracket.
  std::vector<Tokens> arguments(Line input, std::size_t& at) {
    const Token& name = input[at];
    std::vector<Tokens> result;
    std::size_t start = at + 2;
    for (int depth = 0; ++at < input.size();) {
      if (++produced_ > max_expanded_tokens) refuse_operations(name.place);
      depth += input[at].is("(") ? 1 : input[at].is(")") ? -1 : 0;
      if (depth > 1 || (depth == 1 && !input[at].is(","))) continue;
      expand(input.subspan(start, at - start), result.emplace_back());
      if (depth == 0) return result;
      start = at + 1;
    }
    refuse(name.place, "this call of '{}' is never closed", name.text);
  }

  Tokens substituted(const Macro& macro, const std::vector<Tokens>& given, const Token& call) {
    const std::vector<std::string_view> names =
        macro.arguments.value_or(std::vector<std::string_view>());
    if (given.size() != names.size() && !(names.empty() && given.size() == 1 && given[0].empty())) {
      refuse(call.place, "'{}' takes {} arguments, not {}", call.text, names.size(), given.size());
    }
    Tokens result;
    bool pastes = false;
    for (const Token& token : macro.body) {
      if (token.is("#")) refuse(token.place, "the operator # of macros cannot be read");
      if (token.is("##")) {
        pastes = !result.empty();
        continue;
      }
      const auto found =
          token.is_name() ? std::find(names.begin(), names.end(), token.text) : names.end();
      Line part = found == names.end() ? Line(&token, 1) : Line(given[found - names.begin()]);
      if (produced_ + result.size() > max_expanded_tokens) refuse_operations(call.place);
      if (std::exchange(pastes, false) && !part.empty()) {
        Token& joined = result.back();
        if (joined.kind == Token::Kind::symbol || part[0].kind == Token::Kind::symbol)
          refuse(token.place, "## can join names and numbers only");
        joined.text = spellings_.emplace_back(std::string(joined.text) + std::string(part[0].text));
        produced_ += joined.text.size();
        part = part.subspan(1);
      }
      result.insert(result.end(), part.begin(), part.end());
    }
    return result;
  }

  std::deque<std::string>& spellings_;
  std::map<std::string_view, Macro> macros_;
  std::vector<Branch> branches_;
  /// The name and arguments of the last macro that has any.
  Line last_call_;
  std::size_t produced_ = 0;
};

}  // namespace

std::vector<Token> preprocess(std::vector<Token> tokens, std::deque<std::string>& spellings) {
  const bool has_directives =
      std::any_of(tokens.begin(), tokens.end(), [](const Token& token) { return token.is("#"); });
  return has_directives ? Preprocessor(spellings).run(tokens) : std::move(tokens);
}

}  // namespace tfun::lang::reader
