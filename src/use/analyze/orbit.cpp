#include "use/analyze/orbit.h"

#include <algorithm>

#include "core/evaluator.h"
#include "kernel/kernel.h"
#include "use/analyze/cost.h"

namespace tfun::analysis {

Orbit::Orbit(const Program& program, const Integer& seed, std::size_t count, const Budget& budget)
    : width_(program.width), limbs_(limb_count(width_)), words_(count * limbs_) {
  Integer state = low_bits(seed, width_);
  const auto store = [&](std::size_t place) {
    mpz_export(&words_[place * limbs_], nullptr, -1, sizeof(std::uint64_t), 0, 0,
               state.get_mpz_t());
  };
  store(0);
  std::size_t done = 1;
  if (width_ <= 64) {
    const kernel::Kernel compiled(program);
    const std::size_t stretch = affordable(1e7, serial_cost(program), 1, count);
    for (std::size_t steps = 0; done < count && !budget.exhausted(); done += steps) {
      steps = std::min(stretch, count - done);
      compiled.orbit(words_[done - 1], std::span(words_).subspan(done, steps));
    }
  } else {
    for (Evaluator f(program); done < count && !budget.exhausted(); ++done) {
      state = f(state);
      store(done);
    }
  }
  budget.throw_if_interrupted();
  words_.resize(done * limbs_);
}

Integer Orbit::sequence(Width index, std::size_t first, std::size_t count) const {
  std::vector<std::uint64_t> packed((count + 63) / 64);
  for (std::size_t i = 0; i < count; ++i) {
    packed[i / 64] |= static_cast<std::uint64_t>(bit(first + i, index)) << i % 64;
  }
  Integer terms;
  mpz_import(terms.get_mpz_t(), packed.size(), -1, sizeof(std::uint64_t), 0, 0, packed.data());
  return terms;
}

std::optional<Width> Orbit::last_return(Width bits) const {
  const std::size_t top = limb_count(bits) - 1;
  const std::uint64_t top_mask = mask64(bits - 64 * top);
  const std::uint64_t* last = &words_[(size() - 1) * limbs_];
  for (Width back = 1; back < size(); ++back) {
    const std::uint64_t* earlier = last - back * limbs_;
    if (((last[top] ^ earlier[top]) & top_mask) == 0 && std::equal(last, last + top, earlier)) {
      return back;
    }
  }
  return std::nullopt;
}

}  // namespace tfun::analysis
