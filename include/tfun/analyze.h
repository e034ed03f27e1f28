// How a function mixes, and what its orbits look like. Each fact says how it is known.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tfun/check.h"
#include "tfun/function.h"

namespace tfun {

enum class Evidence {
  proved,    ///< It follows from a theorem whose premises were proved.
  computed,  ///< Every case was counted.
  sampled,   ///< Only some cases were seen: it is an estimate or a bound.
};

std::string_view name(Evidence evidence);

struct AvalancheOptions {
  std::optional<Width> width{};
  /// Count over every input, which is also done unasked up to 20 bits. It has no default timeout.
  bool exact = false;
  /// Random inputs, rounded up to whole blocks; 0 for as many as take a moment.
  std::uint64_t samples = 0;
  Limits limits{};
};

/// hash-prospector's measure: `scale` times the root mean square of 2p - 1 over the matrix.
struct Bias {
  /// `computed` or `sampled`.
  Evidence evidence = Evidence::computed;
  /// If sampled, with the sampling noise taken out: 0 where nothing is left.
  double value = 0;
  /// The true value lies between these, to two standard errors. Both are `value` if it is exact.
  double low = 0;
  double high = 0;
};

struct Avalanche {
  Bias bias{};
  /// 1 up to 16 bits, and 1000 beyond.
  double scale = 1;
  /// What sampling alone would add to a bias of 0, had it not been taken out.
  double noise_floor = 0;
  /// The inputs at which each bit was flipped.
  std::uint64_t inputs = 0;
  /// matrix[j][k] is p: the share of the inputs at which flipping bit j flips output bit k.
  std::vector<std::vector<double>> matrix{};
  /// The entry furthest from 1/2.
  Width worst_input_bit = 0;
  Width worst_output_bit = 0;
};

/// The same options give the same answer on any machine and any number of threads.
Avalanche avalanche(const Function& function, const AvalancheOptions& options = {});

/// A fact, or why it could not be had.
template <class Value>
struct Fact {
  std::optional<Value> value{};
  Evidence evidence = Evidence::computed;
  /// What gave the value; without one, why not.
  std::string how{};
};

struct Cycles {
  struct OfLength {
    Integer length;
    Integer count;
  };
  /// The longest first, and at most 1024 lengths.
  std::vector<OfLength> lengths{};
  /// Of every length, listed or not.
  Integer count{};
  /// The words that lie on no cycle.
  Integer transient{};
};

struct FixedPoints {
  Integer count{};
  /// Up to eight of them.
  std::vector<Integer> examples{};
};

/// The sequence of one bit along the cycle that the seed reaches. A sampled complexity is that of
/// a stretch of the orbit; for a permutation it is a lower bound.
struct BitSequence {
  Fact<Integer> period{};
  /// The length of the shortest LFSR that makes the sequence.
  Fact<Integer> linear_complexity{};
  /// log2 max(|p|, |q|), where p/q has the sequence as its 2-adic digits: the size of the shortest
  /// shift register with carry.
  Fact<double> two_adic_complexity{};
};

/// Whether (f(x + 2^n) - f(x)) / 2^n, modulo 2 or 4, is the same for all n from some bit on, and
/// depends only on the bits of x below that one.
struct Differentiability {
  /// That bit. Unset if there is none: the two highest n that were tried disagree.
  std::optional<Width> from_bit{};
  /// The width to which the answer applies.
  Width width = 0;
};

/// For the orbit x(i), y(i) = bit j of x(i + 2^(j-1)) XOR bit j of x(i) XOR bit j-1 of x(i).
struct AdjacentBitRelation {
  /// Whether y is, up to its complement, one short periodic sequence for a run of bits j.
  bool found = false;
  /// The run if it was found, else the bits that were tried. Each was checked over a whole period.
  Width first_bit = 0;
  Width last_bit = 0;
  /// One period of y, in '0' and '1'.
  std::string sequence{};
};

struct AnalyzeOptions {
  std::optional<Width> width{};
  /// Where the orbit starts.
  Integer seed = 1;
  /// As in AvalancheOptions.
  bool exact = false;
  std::uint64_t samples = 0;
  /// Without a timeout, a part that needs more than about a second is left out.
  Limits limits{};
};

struct Analysis {
  Report report{};
  Fact<Cycles> cycles{};
  Fact<FixedPoints> fixed_points{};
  Integer seed{};
  /// Of the cycle that the seed is on, or runs into.
  Fact<Integer> period{};
  /// From bit 0 up, for at most 256 bits.
  std::vector<BitSequence> bits{};
  /// The states on which the sampled values in `bits` rest.
  std::uint64_t sampled_states = 0;
  Fact<Differentiability> differentiable_mod_2{};
  Fact<Differentiability> differentiable_mod_4{};
  Fact<AdjacentBitRelation> relation{};
  Fact<Avalanche> avalanche{};
};

/// For a function from one binary word to one, at the width of Function::at_finite.
Analysis analyze(const Function& function, const AnalyzeOptions& options = {});

}  // namespace tfun
