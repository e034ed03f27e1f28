#include "tfun/latin.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "output.h"
#include "tfun/file.h"

namespace tfun::cli {
namespace {

constexpr std::array latin_requests{"--entry", "--row", "--left", "--right"};

std::vector<Option> latin_options() {
  return {
      {"FUNCTION", "", "A square F(x, y), or a permutation f for the square f(x) + g(y)"},
      {"SECOND", "", "A square that may be orthogonal to F, or the permutation g"},
      {"--seed", "N", "Random permutations f and g, in place of FUNCTION and SECOND"},
      {"--orthogonal", "", "Make an orthogonal pair from f and g"},
      {"--mate", "", "Make that pair, and read from its second square"},
      {"--entry", "X,Y", "The entry in row X and column Y"},
      {"--row", "X", "The entries of row X"},
      {"--from", "Y", "With --row: the first column"},
      {"--count", "N", "With --row: how many entries"},
      {"--left", "X,Z", "Left division: the column in which row X has Z"},
      {"--right", "Z,Y", "Right division: the row in which column Y has Z"},
      {"--csv", "", "The whole square"},
      {"-o,--output", "FILE", "Write the whole square to this file"},
      {"--explain", "", "Show the reasoning of a proof"},
  };
}

/// What the arguments describe: a seed, or one or two functions.
class LatinSource {
 public:
  explicit LatinSource(const Call& call)
      : call_(call),
        options_{.width = call.width(), .limits = call.limits()},
        wants_pair_(call.has("--orthogonal") || call.has("--mate")) {
    for (const char* name : {"FUNCTION", "SECOND"}) {
      if (call.has(name)) functions_.push_back(call.function(name));
    }
    if (functions_.empty() != call.has("--seed")) {
      throw InputError("give either functions or --seed (see 'tfun latin --help')");
    }
    if (wants_pair_ && functions_.size() == 1) {
      throw InputError("an orthogonal pair is made from two permutations, or from --seed");
    }
  }

  /// The square that entries are read from.
  [[nodiscard]] LatinSquare square() const {
    if (has_two_squares()) {
      throw InputError("two squares are given to compare them; give one to read its entries");
    }
    if (wants_pair_) return call_.has("--mate") ? pair().second : pair().first;
    if (functions_.empty()) return LatinSquare::from_seed(call_.count("--seed"), options_);
    if (functions_.size() == 1) return LatinSquare::from_function(functions_[0], options_);
    return LatinSquare::from_functions(functions_[0], functions_[1], options_);
  }

  /// The one or two squares that a proof is about, at one width.
  [[nodiscard]] std::vector<Function> candidates() const {
    if (has_two_squares()) {
      const auto [first, second] = at_one_width(functions_[0], functions_[1]);
      return {as_square(first), as_square(second)};
    }
    if (wants_pair_) {
      const auto [first, second] = pair();
      return {first.function(), second.function()};
    }
    if (functions_.empty()) return {square().function()};
    if (functions_.size() == 1) return {as_square(functions_[0])};
    return {square_of(functions_[0], functions_[1])};
  }

 private:
  [[nodiscard]] bool has_two_squares() const {
    return functions_.size() == 2 &&
           functions_[0].inputs().size() + functions_[0].parameters().size() > 1 &&
           functions_[1].inputs().size() + functions_[1].parameters().size() > 1;
  }

  [[nodiscard]] std::pair<LatinSquare, LatinSquare> pair() const {
    if (functions_.empty()) return LatinSquare::orthogonal_pair(call_.count("--seed"), options_);
    return LatinSquare::orthogonal_pair(functions_[0], functions_[1], options_);
  }

  const Call& call_;
  LatinOptions options_;
  bool wants_pair_;
  std::vector<Function> functions_;
};

void prove_squares(const Call& call, const std::vector<Function>& squares) {
  const LatinOptions options{.limits = call.limits()};
  Json answer = json_header(squares[0]);
  const auto tell = [&](Json& place, const char* label, const Finding& finding) {
    place[label] = to_json(finding);
    if (!call.json()) print_finding(label, finding, call.has("--explain"));
  };
  for (std::size_t i = 0; i < squares.size(); ++i) {
    if (!call.json()) print_reading(squares[i], stdout);
    if (i == 1) answer["second"] = json_header(squares[i]);
    tell(i == 0 ? answer : answer["second"], "latin", check_latin(squares[i], options));
  }
  if (squares.size() == 2) {
    tell(answer, "orthogonal", check_orthogonal(squares[0], squares[1], options));
  }
  if (call.json()) print_json(answer);
}

/// The two words of `--entry X,Y`.
std::vector<Integer> two_words(const Call& call, const std::string& name, const Function& of) {
  const std::string text = call.text(name);
  const std::size_t comma = text.find(',');
  if (std::count(text.begin(), text.end(), ',') != 1) {
    throw InputError(fmt::format("{}: '{}' is not two numbers with a comma between", name, text));
  }
  return Call({{name, {text.substr(0, comma), text.substr(comma + 1)}}}).words(name, of);
}

std::vector<Integer> requested_entries(const Call& call, const LatinSquare& square) {
  const Function& f = square.function();
  if (call.has("--row")) {
    const Integer first = call.has("--from") ? call.words("--from", f)[0] : 0;
    const auto count = call.has("--count") ? std::optional(call.count("--count")) : std::nullopt;
    return square.row(call.words("--row", f)[0], first, count, call.limits());
  }
  const char* name = call.has("--entry") ? "--entry" : call.has("--left") ? "--left" : "--right";
  const std::vector<Integer> given = two_words(call, name, f);
  if (call.has("--entry")) return {square(given[0], given[1])};
  return {call.has("--left") ? square.left_divide(given[0], given[1], call.limits())
                             : square.right_divide(given[0], given[1], call.limits())};
}

void write_square(const Call& call, const LatinSquare& square) {
  const std::string csv = square.csv(call.limits());
  const bool to_file = call.has("--output");
  if (to_file) write_file(call.text("--output"), csv);
  if (call.json()) {
    Json answer = json_header(square.function());
    answer[to_file ? "file" : "csv"] = to_file ? call.text("--output") : csv;
    return print_json(answer);
  }
  print_reading(square.function(), stderr);
  if (!to_file) static_cast<void>(std::fwrite(csv.data(), 1, csv.size(), stdout));
}

int run_latin(const Call& call) {
  const bool whole = call.has("--csv") || call.has("--output");
  const auto requests = std::count_if(latin_requests.begin(), latin_requests.end(),
                                      [&](const char* name) { return call.has(name); }) +
                        (whole ? 1 : 0);
  if (requests > 1) throw InputError("give one of --entry, --row, --left, --right and --csv or -o");
  if (!call.has("--row") && (call.has("--from") || call.has("--count"))) {
    throw InputError("--from and --count go with --row");
  }
  const LatinSource source(call);
  if (requests == 0) {
    prove_squares(call, source.candidates());
  } else if (whole) {
    write_square(call, source.square());
  } else {
    const LatinSquare square = source.square();
    print_values(call, square.function(), requested_entries(call, square));
  }
  return status::answered;
}

const Command latin_command({"latin", 110, "Latin squares: proofs, entries, division, CSV",
                             "tfun latin 'x + (x*x | 5)' '3*x + 1' -w 3 --csv", latin_options,
                             run_latin});

}  // namespace
}  // namespace tfun::cli
