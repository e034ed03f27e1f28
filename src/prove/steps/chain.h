// A program from one word to one, cut into steps.
//
// Wherever all that the rest of a program reads fits in one word, the program is g after h for two
// maps of words. A map of a finite set to itself is a permutation iff it is injective, and iff it
// is surjective, so the program is a permutation iff both g and h are.
#pragma once

#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "prove/bit_forms.h"

namespace tfun::prove::steps {

/// Refers to its program, which must outlive it. Not for several threads at once.
class Chain {
 public:
  /// Cuts wherever one value carries everything. Costs next to nothing.
  static Chain of_words(const Program& program);
  /// Cuts wherever the bits that are still to be read, in however many values, fit in one word:
  /// between the rounds of a Feistel network, say. Nothing if the program is too wide for that.
  static std::optional<Chain> of_parts(const Program& program, const Budget& budget);

  /// At least 1.
  [[nodiscard]] std::size_t size() const { return cuts_.size() - 1; }
  /// A program of the same width, input and parameters.
  [[nodiscard]] Program step(std::size_t index) const;
  /// The same, but a long computation on the parameters alone, such as a key schedule, is replaced
  /// by further parameters. That keeps the work for all steps together linear.
  [[nodiscard]] Program generalised_step(std::size_t index) const;
  [[nodiscard]] const Program& program() const { return *program_; }

 private:
  /// A value that crosses a cut.
  struct Part {
    NodeId node = 0;
    /// The bits that are packed into the word. Unset, the word is the value mod 2^width.
    std::optional<Integer> live{};
    /// Further bits that are read and may be 1, but that do not depend on the input.
    Integer fixed{};
  };
  struct Cut {
    /// The first node after it.
    NodeId end = 0;
    std::vector<Part> parts{};
  };
  class Extraction;

  explicit Chain(const Program& program);
  /// Adds the cuts at the two ends.
  void close();

  const Program* program_;
  Width carrier_;
  std::vector<Cut> cuts_;
  /// The nodes that some step computes from its input. Others are copied wherever they are needed.
  std::vector<bool> computed_;
  /// Empty for of_words.
  std::vector<BitFacts> facts_;
  /// Scratch space for Extraction: what stands for each node, and for its value at the input 0.
  mutable std::vector<NodeId> renamed_;
  mutable std::vector<NodeId> at_zero_;
};

}  // namespace tfun::prove::steps
