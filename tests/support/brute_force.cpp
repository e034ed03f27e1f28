#include "support/brute_force.h"

#include <bit>

#include "core/evaluator.h"

namespace tfun::test {

Values values_of(const Program& program, const Assignment& parameters) {
  Evaluator f(program, parameters);
  Values values(std::size_t{1} << program.width);
  for (std::uint64_t x = 0; x < values.size(); ++x) values[x] = f.word(x);
  return values;
}

bool is_t_function(const Values& values) {
  for (std::uint64_t x = 1; x < values.size(); ++x) {
    const std::uint64_t top = std::bit_floor(x);
    if (((values[x] ^ values[x - top]) & (top - 1)) != 0) return false;
  }
  return true;
}

bool is_permutation(const Values& values) {
  std::vector<bool> seen(values.size());
  for (const std::uint64_t value : values) {
    if (seen[value]) return false;
    seen[value] = true;
  }
  return true;
}

bool is_single_cycle(const Values& values) {
  std::uint64_t x = 0;
  for (std::size_t steps = 1; steps <= values.size(); ++steps) {
    x = values[x];
    if (x == 0) return steps == values.size();
  }
  return false;
}

Width holds_up_to(const Values& values, bool (*property)(const Values&)) {
  Width width = 0;
  for (std::size_t size = 2; size <= values.size(); size *= 2, ++width) {
    Values low(size);
    for (std::size_t x = 0; x < size; ++x) low[x] = values[x] & (size - 1);
    if (!property(low)) break;
  }
  return width;
}

}  // namespace tfun::test
