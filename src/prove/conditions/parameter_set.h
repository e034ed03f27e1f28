// A set of values of parameters, as a decision diagram that no longer needs BuDDy.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "prove/conditions/space.h"

namespace tfun::prove::conditions {

class ParameterSet {
 public:
  /// Tests one bit of one parameter. Branches 0 and 1 are "no" and "yes", and others come after
  /// those that they lead to.
  struct Branch {
    std::size_t parameter = 0;
    Width level = 0;
    std::size_t if_clear = 0;
    std::size_t if_set = 0;
  };
  /// One value for each parameter.
  using Tuple = std::vector<Integer>;

  ParameterSet(const Space& space, const Bdd& set);

  [[nodiscard]] const std::vector<Branch>& branches() const { return branches_; }
  [[nodiscard]] std::size_t root() const { return root_; }
  /// How many of a parameter's low bits hold all that the set reads.
  [[nodiscard]] Width reach(std::size_t parameter) const { return reach_[parameter]; }
  /// The size of the parameters that have no end of their own.
  [[nodiscard]] Width open_bits() const { return open_bits_; }

  [[nodiscard]] Integer count() const;
  [[nodiscard]] bool contains(const Tuple& values) const;
  /// The set must not be empty.
  [[nodiscard]] Tuple sample(std::mt19937_64& random) const;

 private:
  std::vector<Branch> branches_;
  std::size_t root_ = 0;
  /// For each branch, the share of all tuples that it says "yes" to.
  std::vector<Rational> shares_;
  std::vector<Width> reach_;
  std::vector<Width> bits_;
  Width open_bits_ = 64;
};

}  // namespace tfun::prove::conditions
