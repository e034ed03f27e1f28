#include "prove/probe.h"

#include <algorithm>
#include <random>

#include "core/builder.h"
#include "core/draw.h"
#include "core/evaluator.h"
#include "kernel/kernel.h"

namespace tfun::prove {
namespace {

Assignment every_parameter(const Program& program, const Integer& value) {
  Assignment values;
  for (std::size_t k = 0; k < program.parameters.size(); ++k) {
    values[program.parameters[k].name] = low_bits(value, program.parameter_bits(k));
  }
  return values;
}

}  // namespace

std::optional<Witness> probe_dependence(const Program& program, const Budget& budget) {
  const Width width = program.width;
  const Assignment parameters = every_parameter(program, 1);
  Evaluator f(program, parameters);
  std::mt19937_64 random(width);
  // The first rounds change one bit of 0, since those witnesses are the easiest to follow.
  const Width plain_rounds = std::min<Width>(width - 1, 64);
  for (Width round = 0; width > 1 && round < plain_rounds + 64 && !budget.exhausted(); ++round) {
    const bool plain = round < plain_rounds;
    const Width place = plain ? 1 + round : round % 2 == 0 ? width - 1 : 1 + random() % (width - 1);
    const Integer x = plain ? 0 : draw_word(random, width);
    const Integer y = x ^ power_of_two(place);
    const Integer differ = low_bits(f(x) ^ f(y), place);
    if (differ == 0) continue;
    return Witness{.kind = Witness::Kind::dependence,
                   .width = width,
                   .x = {x},
                   .y = {y},
                   .bits = trailing_zeros(differ) + 1,
                   .parameters = parameters};
  }
  return std::nullopt;
}

std::optional<Witness> probe_collision(const Program& program, Width bits, const Budget& budget) {
  constexpr std::uint64_t scatter = 0x9e3779b97f4a7c15U;
  constexpr std::size_t block = 256;
  const Assignment parameters = every_parameter(program, 1);
  const kernel::Kernel f(bind_parameters(program, parameters));
  const std::size_t count = std::size_t{1} << std::min(bits, program.width);
  const auto input = [&](std::uint64_t index) {
    const std::uint64_t spread = index * scatter & mask64(program.width);
    return spread ^ spread >> (program.width + 1) / 2;
  };
  std::vector<std::uint64_t> outputs(count);
  // Open addressing; a slot holds an index plus one.
  std::vector<std::uint32_t> slots(2 * count);
  for (std::size_t first = 0; first < count && !budget.exhausted(); first += block) {
    const std::span part(outputs.data() + first, std::min(block, count));
    for (std::size_t k = 0; k < part.size(); ++k) part[k] = input(first + k);
    f.map(part, part);
    for (std::size_t index = first; index < first + part.size(); ++index) {
      std::size_t at = (outputs[index] * scatter >> 32) & (slots.size() - 1);
      for (; slots[at] != 0; at = (at + 1) & (slots.size() - 1)) {
        if (outputs[slots[at] - 1] != outputs[index]) continue;
        return Witness{.width = program.width,
                       .x = {input(slots[at] - 1)},
                       .y = {input(index)},
                       .parameters = parameters};
      }
      slots[at] = static_cast<std::uint32_t>(index + 1);
    }
  }
  return std::nullopt;
}

std::optional<Witness> probe_zero(const Program& program) {
  const Assignment parameters = every_parameter(program, 0);
  if (Evaluator(program, parameters)(0) != 0) return std::nullopt;
  return Witness{.kind = Witness::Kind::cycle,
                 .width = program.width,
                 .x = {0},
                 .period = 1,
                 .parameters = parameters};
}

}  // namespace tfun::prove
