// A program as a composition of simpler ones.
#pragma once

#include <vector>

#include "core/program.h"

namespace tfun::prove {

/// `program` maps one word to one, and must outlive this.
class Chain {
 public:
  explicit Chain(const Program& program);

  /// The nodes through which every path from the input to the output goes, in order and with both
  /// ends. Empty if the output does not depend on the input.
  [[nodiscard]] const std::vector<NodeId>& waists() const { return waists_; }
  /// The function from one waist to a later one.
  Program between(NodeId from, NodeId to);

 private:
  const Program& program_;
  std::vector<NodeId> waists_;
  std::vector<NodeId> renamed_;
};

}  // namespace tfun::prove
