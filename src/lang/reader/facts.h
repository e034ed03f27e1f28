// What is known of each node for all inputs: an interval, and its lowest bit. The reader asks where
// a language's meaning depends on it: how many bits one of Python's integers needs, whether a
// product is exact in a double, whether a divisor can be 0 or a base even.
#pragma once

#include <deque>
#include <optional>

#include "core/program.h"

namespace tfun::lang::reader {

struct Interval {
  Integer low;
  Integer high;

  /// The size of the smallest type that holds it, which is signed if `low` is negative.
  [[nodiscard]] Width bits() const;
  [[nodiscard]] Width signed_size() const;
};

/// Follows a program as it grows, and does no work for nodes after the last one asked about.
class Facts {
 public:
  /// The inputs lie below `input_limit` if that is not 0, and otherwise fill the width.
  explicit Facts(const Program& program, Integer input_limit = 0)
      : program_(program), input_limit_(std::move(input_limit)) {}

  /// Null if the node is not known to be an integer of a moderate size.
  const Interval* interval(NodeId id);
  /// Whether the node's value is always one of a type of this size.
  bool fits(NodeId id, Width bits, bool is_signed = false);
  bool is_natural(NodeId id);
  bool is_odd(NodeId id);

 private:
  /// Two truth tables over the lowest bits of the first six inputs and parameters.
  struct Parity {
    std::uint64_t odd = 0;
    std::uint64_t even = 0;
  };

  [[nodiscard]] std::optional<Interval> derive(const Node& node) const;
  [[nodiscard]] std::optional<Interval> derive_sized(const Node& node) const;
  Parity derive_parity(const Node& node);

  const Program& program_;
  Integer input_limit_;
  std::deque<std::optional<Interval>> intervals_;
  std::size_t stored_bits_ = 0;
  std::vector<Parity> parities_;
  int leaves_ = 0;
};

}  // namespace tfun::lang::reader
