#include "kernel/kernel.h"

#include <vector>

#include "core/evaluator.h"

namespace tfun::kernel {

struct Kernel::Code {
  Program program;

  template <class Word>
  void map(std::span<const Word> in, std::span<Word> out) const {
    Evaluator f(program);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = f.word(in[i]);
  }
  template <class Word>
  void range(std::uint64_t first, std::span<Word> out) const {
    Evaluator f(program);
    for (Word& word : out) word = f.word(first++);
  }
};

Kernel::Kernel(const Program& program) : code_(new Code{program}) {}

void Kernel::map(std::span<const std::uint32_t> in, std::span<std::uint32_t> out) const {
  code_->map(in, out);
}
void Kernel::map(std::span<const std::uint64_t> in, std::span<std::uint64_t> out) const {
  code_->map(in, out);
}
void Kernel::range(std::uint64_t first, std::span<std::uint32_t> out) const {
  code_->range(first, out);
}
void Kernel::range(std::uint64_t first, std::span<std::uint64_t> out) const {
  code_->range(first, out);
}

void Kernel::map(std::span<const std::uint64_t* const> inputs,
                 std::span<std::uint64_t* const> outputs, std::size_t count) const {
  Evaluator f(code_->program);
  std::vector<Integer> words(inputs.size());
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < inputs.size(); ++k) words[k] = inputs[k][i];
    const std::vector<Integer> values = f.words(words);
    for (std::size_t k = 0; k < outputs.size(); ++k) outputs[k][i] = low64(values[k]);
  }
}

void Kernel::advance(std::span<std::uint32_t> states, std::uint64_t steps) const {
  for (std::uint32_t& state : states) state = iterate(state, steps);
}
void Kernel::advance(std::span<std::uint64_t> states, std::uint64_t steps) const {
  for (std::uint64_t& state : states) state = iterate(state, steps);
}

void Kernel::orbit(std::uint64_t x, std::span<std::uint64_t> out) const {
  Evaluator f(code_->program);
  for (std::uint64_t& word : out) word = x = f.word(x);
}

std::uint64_t Kernel::iterate(std::uint64_t x, std::uint64_t steps) const {
  Evaluator f(code_->program);
  for (; steps != 0; --steps) x = f.word(x);
  return x & mask64(code_->program.width);
}

}  // namespace tfun::kernel
