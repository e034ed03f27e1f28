// Is it a T-function, a permutation, a single cycle?
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tfun/function.h"

namespace tfun {

/// `yes` and `no` are proved. Sampling never gives a `yes`.
enum class Verdict { unknown, yes, no };

enum class Property { t_function, permutation, single_cycle };

enum class Method { automatic, descent, steps, sat, sweep, vdp, mahler, anf };

std::string_view name(Verdict verdict);
/// Throw InputError for a name that they do not know.
Property parse_property(std::string_view name);
Method parse_method(std::string_view name);

/// Why a property fails. `x` and `y` hold one word for each input of the function.
struct Witness {
  enum class Kind {
    collision,   ///< x and y differ, and have one output.
    dependence,  ///< x and y agree in their low `bits`, and their outputs do not.
    cycle,       ///< x comes back after `period` steps, before it has met every value.
    parity,      ///< Bit `bits` of f is set at an even number of the inputs below 2^bits.
    sign,        ///< The permutation is even, and a cycle of 2^width is odd.
    count,       ///< The output `y` has `period` preimages, which is not its share.
  };
  Kind kind = Kind::collision;
  /// The width at which the witness holds.
  Width width = 0;
  std::vector<Integer> x{};
  std::vector<Integer> y{};
  Width bits = 0;
  Integer period{};
  Assignment parameters{};
  /// For a function that is read with a prime or a modulus: the one at which the witness holds.
  Integer modulus{};
};

std::string_view name(Witness::Kind kind);

/// The answer to one question.
struct Finding {
  Verdict verdict = Verdict::unknown;
  /// What decided it.
  std::string method{};
  /// For `unknown`: what was tried, and what an answer would cost.
  std::string reason{};
  /// For a T-function's `no`, the largest width at which the property holds. For `unknown`, the
  /// largest at which it is proved.
  std::optional<Width> holds_up_to{};
  std::optional<Witness> witness{};
  std::optional<Integer> longest_cycle{};
  /// The reasoning, a line a step.
  std::vector<std::string> explanation{};
  /// After a `no`: the function with one constant changed so that the answer is `yes`.
  std::string suggestion{};

  [[nodiscard]] bool proved() const { return verdict == Verdict::yes; }
  [[nodiscard]] bool refuted() const { return verdict == Verdict::no; }
};

struct Report {
  std::string read_as{};
  Width width = all_widths;
  Finding t_function{};
  /// For n words to m < n: whether the function is balanced.
  Finding permutation{};
  Finding single_cycle{};

  [[nodiscard]] const Finding& operator[](Property property) const;
  Finding& operator[](Property property);
};

struct CheckOptions {
  std::optional<Width> width{};
  Method method = Method::automatic;
  /// Work on this question alone. The others stay unknown unless they are settled on the way.
  std::optional<Property> only{};
  Limits limits{};
  /// Told each finding as soon as it is final, in the order of Property.
  std::function<void(Property, const Finding&)> on_finding{};
};

/// With free parameters, `yes` means for every value. Running out of time gives `unknown`.
Report check(const Function& function, const CheckOptions& options = {});

}  // namespace tfun
