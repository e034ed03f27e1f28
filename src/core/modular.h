// Programs that are arithmetic modulo a number, or on the p-adic integers.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/program.h"

namespace tfun::modular {

/// In 0 .. modulus - 1.
Integer reduced(const Integer& value, const Integer& modulus);
/// `unit` has no factor in common with `modulus`.
Integer inverse(const Integer& unit, const Integer& modulus);
Integer power(const Integer& base, Width exponent);
/// The same mod `modulus`. A negative exponent needs a base that is a unit.
Integer power(const Integer& base, const Integer& exponent, const Integer& modulus);
/// Whether each prime of `modulus` divides `value`.
bool shares_every_prime(const Integer& value, const Integer& modulus);
/// The program's modulus, or its prime to the power of its width, which must then be finite.
Integer modulus_of(const Program& program);

/// A program's exact value at integers, reduced mod a number. Make one for each thread.
class Evaluator {
 public:
  /// `program` has no free parameter. Its own modulus is not read.
  Evaluator(Program program, Integer modulus);

  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  /// Both throw an InputError where the function has no value that is an integer mod modulus().
  Integer operator()(const Integer& x);
  std::vector<Integer> words(std::span<const Integer> inputs);

  /// Whether a prime of the modulus is in a constant denominator.
  [[nodiscard]] bool has_fractions() const { return has_fractions_; }
  /// Whether some run has met a power whose value depends on more than its exponent's residue.
  [[nodiscard]] bool needed_exact_exponent() const { return needed_exact_exponent_; }

 private:
  Integer prepare(NodeId id);
  void run(std::span<const Integer> inputs);
  void compute(NodeId id);
  [[nodiscard]] Integer whole(NodeId id) const;
  [[nodiscard]] Integer unit(NodeId id) const;
  Integer raise(const Node& node);
  [[nodiscard]] Integer exact_exponent(NodeId id) const;
  [[noreturn]] void refuse(const std::string& why) const;

  Program program_;
  Integer modulus_;
  /// Each node's value is numerator / scale, and the numerators are held mod carrier_.
  std::vector<Integer> numerators_;
  std::vector<Integer> scales_;
  Integer carrier_;
  std::span<const Integer> inputs_;
  bool has_fractions_ = false;
  bool needed_exact_exponent_ = false;
};

/// An upper bound on the degree, at most max_degree; nothing if the program is no polynomial.
std::optional<std::uint64_t> degree_bound(const Program& program);
inline constexpr std::uint64_t max_degree = std::uint64_t{1} << 62;

/// Each exponent with its coefficient, which is not 0.
using Terms = std::map<Integer, Integer>;

/// The terms mod `modulus` of a polynomial in one word. Nothing if the program is none, if its
/// denominators are not units, or if it has more than a few terms at some point.
std::optional<Terms> few_terms(const Program& program, const Integer& modulus);

}  // namespace tfun::modular
