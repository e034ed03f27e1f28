// Each way of calling a program is a loop of its own, made when it is first needed. It starts
// interpreted, and gets machine code once it has been asked for more work than generating costs.
// What no tape can hold goes to the plain evaluator.
#include "kernel/kernel.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <mutex>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "core/evaluator.h"
#include "kernel/loop.h"
#include "kernel/lower.h"

namespace tfun::kernel {
namespace {

enum class Shape { map, range, advance, orbit, iterate };

Tape write_tape(const Program& program, Shape shape, TapeBuilder builder) {
  std::vector<Ref> inputs;
  for (std::size_t i = 0; i < program.inputs.size(); ++i) {
    // A range's counter may run past the width; states that are outputs cannot.
    const Width size = shape == Shape::range ? builder.bits() : program.width;
    inputs.push_back(shape == Shape::map ? builder.load(i) : builder.state(i, size));
  }
  const std::vector<Ref> outputs = lower(program, builder, inputs);
  if (shape == Shape::map) return std::move(builder).finish(outputs, {});
  if (shape == Shape::orbit) return std::move(builder).finish(outputs, outputs);
  if (shape != Shape::range) return std::move(builder).finish({}, outputs);
  const Ref next = builder.add(inputs.front(), builder.lane_count());
  return std::move(builder).finish(outputs, {next});
}

using kernel::convert;

template <class Word>
void convert(std::span<const Word> from, std::span<Word> to) {
  std::copy(from.begin(), from.end(), to.begin());
}

/// Runs a loop over the callers' arrays: in place while they have its lanes' size and whole passes
/// are left, and otherwise through buffers.
template <class Lane, class Word>
void run_over(const Loop& loop, std::span<const Word* const> inputs, std::span<Word* const> outputs,
              Lane* states, std::size_t count) {
  const std::size_t lanes = loop.lanes();
  std::vector<const void*> loads(inputs.begin(), inputs.end());
  std::vector<void*> stores(outputs.begin(), outputs.end());
  std::size_t done = std::is_same_v<Lane, Word> ? count - count % lanes : 0;
  if (done != 0) loop.run(loads.data(), stores.data(), states, done / lanes);
  if (done == count) return;

  const std::size_t row = std::min(4 * max_lanes, (count - done + lanes - 1) / lanes * lanes);
  std::vector<Lane> buffers(std::max(loads.size(), stores.size()) * row);
  for (std::size_t i = 0; i < loads.size(); ++i) loads[i] = &buffers[i * row];
  for (std::size_t i = 0; i < stores.size(); ++i) stores[i] = &buffers[i * row];
  for (; done < count; done += row) {
    const std::size_t size = std::min(row, count - done);
    for (std::size_t i = 0; i < loads.size(); ++i) {
      convert(std::span(inputs[i] + done, size), std::span(&buffers[i * row], size));
    }
    loop.run(loads.data(), stores.data(), states, (size + lanes - 1) / lanes);
    for (std::size_t i = 0; i < stores.size(); ++i) {
      convert(std::span<const Lane>(&buffers[i * row], size), std::span(outputs[i] + done, size));
    }
  }
}

template <class Lane, class Word>
void run_range(const Loop& loop, std::uint64_t first, std::span<Word> out) {
  std::array<Lane, max_lanes> counters;
  std::iota(counters.begin(), counters.begin() + loop.lanes(), static_cast<Lane>(first));
  Word* const words = out.data();
  run_over<Lane, Word>(loop, {}, {&words, 1}, counters.data(), out.size());
}

template <class Lane, class Word>
void run_steps(const Loop& loop, std::span<Word* const> words, std::size_t count,
               std::uint64_t steps) {
  const std::size_t lanes = loop.lanes();
  std::vector<Lane> states(words.size() * lanes);
  for (std::size_t done = 0; done < count; done += lanes) {
    const std::size_t size = std::min(lanes, count - done);
    for (std::size_t i = 0; i < words.size(); ++i) {
      convert(std::span<const Word>(words[i] + done, size), std::span(&states[i * lanes], size));
    }
    loop.run(nullptr, nullptr, states.data(), steps);
    for (std::size_t i = 0; i < words.size(); ++i) {
      convert(std::span<const Lane>(&states[i * lanes], size), std::span(words[i] + done, size));
    }
  }
}

}  // namespace

class Kernel::Code {
 public:
  Code(const Program& program, double planned)
      : program_(program), lane_bits_(lane_bits_for(program)) {
    if (program.width == all_widths || program.width > 64 || !program.parameters.empty()) {
      throw std::logic_error("a kernel needs at most 64 bits and no free parameter");
    }
    for (Loops& loops : loops_) loops.work = planned;
  }

  template <class Word>
  void map(std::span<const Word* const> inputs, std::span<Word* const> outputs,
           std::size_t count) const {
    require_fit<Word>(inputs.size(), outputs.size());
    if (!lane_bits_) return map_plainly(inputs, outputs, count);
    const Loop& loop = vectors(Shape::map, static_cast<double>(count));
    if (lane_bits_ == 32) return run_over<std::uint32_t>(loop, inputs, outputs, nullptr, count);
    run_over<std::uint64_t>(loop, inputs, outputs, nullptr, count);
  }

  template <class Word>
  void map(std::span<const Word> in, std::span<Word> out) const {
    if (in.size() != out.size()) throw std::logic_error("a kernel's arrays differ in length");
    map<Word>(std::array{in.data()}, std::array{out.data()}, out.size());
  }

  template <class Word>
  void range(std::uint64_t first, std::span<Word> out) const {
    require_fit<Word>(1, 1);
    if (!lane_bits_) {
      std::iota(out.begin(), out.end(), static_cast<Word>(first));
      return map<Word>(out, out);
    }
    const Loop& loop = vectors(Shape::range, static_cast<double>(out.size()));
    if (lane_bits_ == 32) return run_range<std::uint32_t>(loop, first, out);
    run_range<std::uint64_t>(loop, first, out);
  }

  template <class Word>
  void advance(std::span<Word* const> words, std::size_t count, std::uint64_t steps) const {
    require_fit<Word>(words.size(), words.size());
    if (program_.width < 8 * sizeof(Word)) {
      const auto keep = static_cast<Word>(mask64(program_.width));
      for (Word* const row : words) std::for_each_n(row, count, [=](Word& word) { word &= keep; });
    }
    if (steps == 0) return;
    if (!lane_bits_) {
      const std::vector<const Word*> inputs(words.begin(), words.end());
      for (; steps != 0; --steps) map_plainly<Word>(inputs, words, count);
      return;
    }
    const double work =
        static_cast<double>(std::max(count, max_lanes)) * static_cast<double>(steps);
    const Loop& loop = vectors(Shape::advance, work);
    if (lane_bits_ == 32) return run_steps<std::uint32_t>(loop, words, count, steps);
    run_steps<std::uint64_t>(loop, words, count, steps);
  }

  /// Returns the last state. Writes each to `out`, unless that is null.
  std::uint64_t walk(std::uint64_t x, std::uint64_t steps, std::uint64_t* out) const {
    require_fit<std::uint64_t>(1, 1);
    x &= mask64(program_.width);
    if (steps == 0) return x;
    const Shape shape = out != nullptr ? Shape::orbit : Shape::iterate;
    if (const Loop* loop = generated(shape, static_cast<double>(steps) * evaluator_slowness)) {
      void* const stream = out;
      loop->run(nullptr, &stream, &x, steps);
      return x;
    }
    Evaluator f(program_);
    for (std::uint64_t i = 0; i < steps; ++i) {
      x = f.word(x);
      if (out != nullptr) out[i] = x;
    }
    return x;
  }

 private:
  /// Generating a loop takes as long as interpreting it on about so many words.
  static constexpr double worth_generating = 1 << 19;
  /// A word in the plain evaluator costs as much as so many in blocks.
  static constexpr double evaluator_slowness = 256;

  struct Loops {
    std::atomic<double> work = 0;
    std::once_flag interpreted_once;
    std::unique_ptr<Loop> interpreted;
    std::once_flag generated_once;
    std::unique_ptr<Loop> generated;
  };

  template <class Word>
  void require_fit(std::size_t inputs, std::size_t outputs) const {
    if (inputs != program_.inputs.size() || outputs != program_.outputs.size() ||
        program_.width > 8 * sizeof(Word)) {
      throw std::logic_error("a kernel was given arrays that do not fit its program");
    }
  }

  [[nodiscard]] Tape tape(Shape shape, Machine machine) const {
    return write_tape(program_, shape, TapeBuilder(lane_bits_.value_or(64), machine));
  }

  /// Null while the work asked of this shape does not pay for code, or if there can be none.
  const Loop* generated(Shape shape, double work) const {
    if (target_.generate == Generate::never || !lane_bits_) return nullptr;
    Loops& loops = loops_.at(static_cast<std::size_t>(shape));
    if (target_.generate == Generate::where_it_pays && loops.work < worth_generating &&
        (loops.work += work) < worth_generating) {
      return nullptr;
    }
    std::call_once(loops.generated_once, [&] {
      const Machine machine = target_.simd == Simd::avx2 ? Machine::avx2 : Machine::vector;
      loops.generated = shape >= Shape::orbit ? scalar_loop(tape(shape, Machine::scalar))
                                              : vector_loop(tape(shape, machine), target_.simd);
    });
    return loops.generated.get();
  }

  const Loop& vectors(Shape shape, double work) const {
    if (const Loop* loop = generated(shape, work)) return *loop;
    Loops& loops = loops_.at(static_cast<std::size_t>(shape));
    std::call_once(loops.interpreted_once,
                   [&] { loops.interpreted = interpreted_loop(tape(shape, Machine::vector)); });
    return *loops.interpreted;
  }

  template <class Word>
  void map_plainly(std::span<const Word* const> inputs, std::span<Word* const> outputs,
                   std::size_t count) const {
    Evaluator f(program_);
    std::vector<Integer> words(inputs.size());
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < inputs.size(); ++k) words[k] = inputs[k][i];
      const std::vector<Integer> values = f.words(words);
      for (std::size_t k = 0; k < outputs.size(); ++k) outputs[k][i] = low64(values[k]);
    }
  }

  Program program_;
  std::optional<Width> lane_bits_;
  Target target_ = current_target();
  mutable std::array<Loops, 5> loops_;
};

Kernel::Kernel(const Program& program, double planned)
    : code_(std::make_shared<const Code>(program, planned)) {}

void Kernel::map(std::span<const std::uint32_t> in, std::span<std::uint32_t> out) const {
  code_->map(in, out);
}
void Kernel::map(std::span<const std::uint64_t> in, std::span<std::uint64_t> out) const {
  code_->map(in, out);
}
void Kernel::map(std::span<const std::uint64_t* const> inputs,
                 std::span<std::uint64_t* const> outputs, std::size_t count) const {
  code_->map(inputs, outputs, count);
}

void Kernel::range(std::uint64_t first, std::span<std::uint32_t> out) const {
  code_->range(first, out);
}
void Kernel::range(std::uint64_t first, std::span<std::uint64_t> out) const {
  code_->range(first, out);
}

void Kernel::advance(std::span<std::uint32_t> states, std::uint64_t steps) const {
  code_->advance<std::uint32_t>(std::array{states.data()}, states.size(), steps);
}
void Kernel::advance(std::span<std::uint64_t> states, std::uint64_t steps) const {
  code_->advance<std::uint64_t>(std::array{states.data()}, states.size(), steps);
}
void Kernel::advance(std::span<std::uint64_t* const> words, std::size_t count,
                     std::uint64_t steps) const {
  code_->advance(words, count, steps);
}

void Kernel::orbit(std::uint64_t x, std::span<std::uint64_t> out) const {
  code_->walk(x, out.size(), out.data());
}
std::uint64_t Kernel::iterate(std::uint64_t x, std::uint64_t steps) const {
  return code_->walk(x, steps, nullptr);
}

Width chunk_bits(const Program& program) {
  // In lanes an instruction takes a thirtieth of a nanosecond a word, and on GMP's integers 2^10
  // times that.
  const std::size_t length = estimated_length(program) << (lane_bits_for(program) ? 0 : 10);
  return 26 - std::clamp<Width>(std::bit_width(length), 4, 22);
}

}  // namespace tfun::kernel
