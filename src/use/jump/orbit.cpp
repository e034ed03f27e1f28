// A function that is a power series on each ball of radius s takes balls to balls, so one walk mod
// 2^s finds a lap: a number of steps that takes some ball to itself. On that ball, write the states
// as x + 2^s t. A lap is a power series in t whose terms of degree 2 and more are multiples of 4.
// Unless it contracts, a few laps make a stride R that is the identity mod 4 in its constant and
// linear terms too, which shows in x and its neighbours x + 2^s all coming back mod 2^(s+2).
//
// Then g(R(t)) - g(t) is a multiple of 4 for any series g, so the k-th difference of the sequence
// x, R(x), R(R(x)), … is a multiple of 2^(s+2k). Mod 2^w the sequence is therefore a polynomial in
// the number of strides, and its first (w - s) / 2 terms give all the others, forwards and
// backwards. No series is ever written down: the function is only evaluated.
//
// Each difference is also a multiple of 4^(k-1) times the first. So n and n' strides lead to states
// that agree in exactly as many bits as n and n' do, plus those that one stride leaves alone. That
// gives the period, and lets Newton's iteration solve for n.
#include "use/jump/orbit.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/factor.h"

namespace tfun::seek {
namespace {

/// Evaluating one term of a polynomial costs about as much as so many steps.
constexpr std::uint64_t steps_a_term = 8;
/// After so long, the pace of a walk is known well enough to give it up.
constexpr double seconds_to_estimate = 0.25;

void require_terms_fit(std::size_t terms, Width width, const Budget& budget) {
  budget.require_memory(static_cast<double>(terms) * width / 4, "the orbit's polynomial");
}

}  // namespace

Width working_radius(const Pieces& pieces) { return std::max(pieces.radius, 2 + pieces.loss); }

// If R is the identity mod 2^c, then R(R(t)) is so mod 2^(c+1).
std::size_t term_count(Width width, Width radius, Width doublings) {
  return 1 + (width - radius - 1) / (2 + doublings);
}

std::optional<Orbit> Orbit::find(Walker& walker, const Pieces& pieces, const State& seed,
                                 const Budget& budget) {
  Orbit orbit(walker, pieces, seed, budget);
  orbit.interpolate_lap(pieces.loss, budget);
  if (!orbit.find_stride(budget)) return std::nullopt;
  orbit.interpolate_strides(budget);
  return orbit;
}

Orbit::Orbit(Walker& walker, const Pieces& pieces, const State& seed, const Budget& budget)
    : walker_(&walker),
      width_(walker.stepper().bits()),
      radius_(working_radius(pieces)),
      seed_(seed) {
  WalkEnd end = walker.walk(seed, {.bits = radius_}, budget);
  lap_steps_ = end.cycle;
  tail_ = end.steps == end.cycle ? 0 : end.steps;
  start_ = tail_ == 0 ? seed : end.state;
}

/// A long lap is walked from a few points only: as a series in t it has about w / s terms.
void Orbit::interpolate_lap(Width loss, const Budget& budget) {
  const std::size_t terms = 1 + (width_ - loss - 1) / (radius_ - loss);
  if (start_.size() != 1 || lap_steps_ < steps_a_term * terms) return;
  require_terms_fit(terms, width_, budget);
  std::vector<Integer> values;
  for (std::size_t t = 0; t < terms; ++t) {
    State state{low_bits(start_[0] + (Integer(t) << radius_), width_)};
    lap(state, budget);
    values.push_back(state[0]);
  }
  lap_polynomial_.emplace(std::move(values), width_, budget);
}

void Orbit::lap(State& state, const Budget& budget) const {
  if (lap_polynomial_) {
    state[0] = lap_polynomial_->at((state[0] - start_[0]) >> radius_, budget);
  } else {
    walker_->stepper().advance(state, lap_steps_, budget);
  }
}

bool Orbit::find_stride(const Budget& budget) {
  std::vector<State> origins(start_.size() + 1, start_);
  for (std::size_t i = 0; i < start_.size(); ++i) {
    origins[i][i] = low_bits(start_[i] + power_of_two(radius_), width_);
  }
  std::vector<State> probes = origins;
  const auto is_back = [&](const State& a, const State& b) { return agree(a, b, radius_ + 2); };
  // No invertible affine map of n numbers mod 4 has a larger order.
  const std::uint64_t most = std::uint64_t{8} << std::min<std::size_t>(start_.size(), 32);
  for (laps_ = 1; laps_ <= most; ++laps_) {
    for (State& probe : probes) lap(probe, budget);
    if (std::equal(probes.begin(), probes.end(), origins.begin(), is_back)) return true;
  }
  return false;
}

void Orbit::interpolate_strides(const Budget& budget) {
  const std::size_t terms = term_count(width_, radius_, 0);
  require_terms_fit(terms * start_.size(), width_, budget);
  std::vector<std::vector<Integer>> values(start_.size());
  State state = start_;
  const auto began = std::chrono::steady_clock::now();
  for (std::size_t n = 0; n < terms; ++n) {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    if (spent.count() > seconds_to_estimate) {
      budget.require_time(
          spent.count() * static_cast<double>(terms - n) / static_cast<double>(n + 1),
          "the walk that fixes the orbit's polynomial");
    }
    for (std::uint64_t i = 0; n > 0 && i < laps_; ++i) lap(state, budget);
    for (std::size_t word = 0; word < state.size(); ++word) values[word].push_back(state[word]);
  }
  fixed_bits_ = width_;
  for (std::size_t word = 0; word < state.size(); ++word) {
    const Integer change = terms > 1 ? Integer(values[word][1] - values[word][0]) : Integer(0);
    if (change != 0 && trailing_zeros(change) < fixed_bits_) {
      fixed_bits_ = trailing_zeros(change);
      leading_word_ = word;
    }
    polynomials_.emplace_back(std::move(values[word]), width_, budget);
  }
}

State Orbit::after_strides(const Integer& count, const Budget& budget) const {
  State state;
  for (const Newton& polynomial : polynomials_) state.push_back(polynomial.at(count, budget));
  return state;
}

State Orbit::at(const Integer& steps, const Budget& budget) const {
  Integer strides;
  const std::uint64_t rest = mpz_fdiv_q_ui(strides.get_mpz_t(), steps.get_mpz_t(), stride());
  State state = after_strides(strides, budget);
  for (std::uint64_t i = 0; i < rest / lap_steps_; ++i) lap(state, budget);
  walker_->stepper().advance(state, rest % lap_steps_, budget);
  return state;
}

Integer Orbit::period(const Budget& budget) const {
  // The period is a whole number of laps, and the strides' own period divides that number.
  const Integer certain = Integer(lap_steps_) << (width_ - fixed_bits_);
  return certain * least_period(factor(laps_, budget), [&](const Integer& count) {
           return at(certain * count, budget) == start_;
         });
}

std::optional<Integer> Orbit::strides_to(const State& target, const Budget& budget) const {
  if (!agree(target, start_, fixed_bits_)) return std::nullopt;
  const Newton& leading = polynomials_[leading_word_];
  Integer count;
  while (true) {
    const Integer here = leading.at(count, budget);
    const Integer error = target[leading_word_] - here;
    if (error == 0) break;
    const Width right = trailing_zeros(error);
    const Width right_in_count = right - fixed_bits_;
    const Integer slope = leading.at(count + power_of_two(right_in_count), budget) - here;
    const Integer correction = (error >> right) * odd_inverse(slope >> right, width_ - right);
    count = low_bits(count + (correction << right_in_count), width_ - fixed_bits_);
  }
  if (after_strides(count, budget) != target) return std::nullopt;
  return count;
}

std::optional<Integer> Orbit::steps_to(const State& target, const Budget& budget) const {
  // From a state on the cycle, the ball is less than a lap away.
  WalkEnd ahead{target};
  if (!agree(target, start_, radius_)) {
    ahead =
        walker_->walk(target, {.bits = radius_, .steps = lap_steps_, .target = &start_}, budget);
    if (!agree(ahead.state, start_, radius_)) return std::nullopt;
  }
  for (std::uint64_t i = 0; i < laps_; ++i, lap(ahead.state, budget)) {
    const std::optional<Integer> strides = strides_to(ahead.state, budget);
    if (!strides) continue;
    Integer steps =
        modular::reduced(*strides * stride() - ahead.steps - i * lap_steps_, period(budget));
    // The target may be off the cycle, and only lead into it.
    if (at(steps, budget) != target) break;
    return steps;
  }
  return std::nullopt;
}

}  // namespace tfun::seek
