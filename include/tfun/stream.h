// A generator's values in bulk: the orbit after a seed, through an output function.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tfun/function.h"

namespace tfun {

struct StreamOptions {
  /// Applied to each state, at the state's width. Unset, the values are the state's words.
  std::optional<Function> output{};
  /// How many low bits of each value to keep. Unset: those of the output's declared type, or all.
  std::optional<Width> output_bits{};
  std::optional<Width> width{};
  /// For the stream's whole life. There is no timeout unless one is given.
  Limits limits{};
};

/// The values are those of the serial loop, however many threads and lanes compute them, and
/// however they are split among calls. A copy goes on from the same place.
class Stream {
 public:
  Stream(const Function& function, const Integer& seed, const StreamOptions& options = {});
  /// For a state of several words.
  Stream(const Function& function, std::span<const Integer> seed,
         const StreamOptions& options = {});
  Stream(const Stream& other);
  Stream& operator=(const Stream& other);
  ~Stream();

  /// The state function, at the width in use.
  [[nodiscard]] const Function& function() const;
  [[nodiscard]] Width value_bits() const;
  [[nodiscard]] std::size_t value_bytes() const { return (value_bits() + 7) / 8; }
  /// One for each word of the output.
  [[nodiscard]] std::size_t values_a_step() const;
  /// Where the state is not proved to be a single cycle, or the output to be balanced. This spends
  /// up to about a second on the proofs.
  [[nodiscard]] std::vector<std::string> warnings() const;

  // Each of these takes whole steps, and throws InputError if `out` does not hold them exactly.
  // After a timeout or an interruption the stream's place is lost.

  /// value_bits() must fit the type.
  void fill(std::span<std::uint32_t> out);
  void fill(std::span<std::uint64_t> out);
  /// value_bytes() for each value, the lowest first.
  void fill(std::span<std::byte> out);
  /// The values of the next so many steps.
  std::vector<Integer> next(std::size_t steps);

 private:
  void write(std::span<std::byte> out, std::size_t slot);

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tfun
