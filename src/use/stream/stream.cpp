// A long request is cut into consecutive parts, and each thread jumps to the start of its own.
#include "tfun/stream.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "kernel/parallel.h"
#include "use/jump/orbit.h"
#include "use/limits_within.h"
#include "use/stream/source.h"

namespace tfun {
namespace streams {

static_assert(std::endian::native == std::endian::little, "words are written out as they lie");

/// No source is worth a thread for fewer steps.
constexpr std::uint64_t least_steps_a_thread = std::uint64_t{1} << 17;
/// A shorter stream ends before the lanes have paid for setting them up.
constexpr std::uint64_t steps_before_lanes = std::uint64_t{1} << 19;

const Jumper& Plan::jumper() const {
  std::call_once(jumper_once_, [this] {
    jumper_.emplace(generator.function, JumpOptions{.limits = limits_within(budget)});
  });
  return jumper_.value();
}

std::uint64_t Plan::steps_worth_a_jump() const {
  const std::string_view method = jumper().method();
  if (method == "walk") return 0;
  if (method != "interpolation") return least_steps_a_thread;
  const Width balls = seek::working_radius(seek::find_pieces(generator.function.program())) *
                      generator.function.inputs().size();
  // Setting up a jump walks some laps for each bit of the width.
  return balls > 16
             ? 0
             : std::max(least_steps_a_thread, std::uint64_t{16} * generator.state_bits << balls);
}

seek::State Plan::jump(const seek::State& state, std::uint64_t steps) const {
  return steps == 0 ? state : jumper().jump(state, steps);
}

}  // namespace streams

struct Stream::State {
  std::shared_ptr<const streams::Plan> plan;
  seek::State seed;
  std::unique_ptr<streams::Source> source;
  std::uint64_t steps_taken = 0;

  void expect(std::uint64_t steps) {
    if (steps_taken < streams::steps_before_lanes &&
        steps_taken + steps >= streams::steps_before_lanes) {
      if (auto lanes = streams::lane_source(*plan, seed, steps_taken)) source = std::move(lanes);
    }
    source->expect(steps);
    steps_taken += steps;
  }
};

Stream::Stream(const Function& function, const Integer& seed, const StreamOptions& options)
    : Stream(function, std::span(&seed, 1), options) {}

Stream::Stream(const Function& function, std::span<const Integer> seed,
               const StreamOptions& options)
    : state_(std::make_unique<State>()) {
  State& s = *state_;
  s.plan = std::make_shared<const streams::Plan>(function, options);
  s.seed = seek::to_state(s.plan->generator.function, seed);
  s.source = s.plan->generator.is_one_word() ? streams::word_source(*s.plan, low64(s.seed[0]))
                                             : streams::wide_source(*s.plan, s.seed);
}

Stream::Stream(const Stream& other)
    : state_(new State{other.state_->plan, other.state_->seed, other.state_->source->ahead(0),
                       other.state_->steps_taken}) {}

Stream& Stream::operator=(const Stream& other) {
  Stream copy(other);
  state_.swap(copy.state_);
  return *this;
}

Stream::~Stream() = default;

const Function& Stream::function() const { return state_->plan->generator.function; }
Width Stream::value_bits() const { return state_->plan->generator.value_bits; }
std::size_t Stream::values_a_step() const { return state_->plan->generator.values_a_step; }

std::vector<std::string> Stream::warnings() const {
  return streams::warnings(state_->plan->generator, state_->seed, state_->plan->budget);
}

void Stream::write(std::span<std::byte> out, std::size_t slot) {
  if (slot < value_bytes()) {
    throw InputError(fmt::format("values of {} bits do not fit in {}", value_bits(), 8 * slot));
  }
  const std::size_t step_bytes = slot * values_a_step();
  if (out.size() % step_bytes != 0) {
    throw InputError(fmt::format("a step gives {} bytes, and {} is no multiple of that", step_bytes,
                                 out.size()));
  }
  const std::size_t steps = out.size() / step_bytes;
  const Budget& budget = state_->plan->budget;
  std::unique_ptr<streams::Source>& source = state_->source;
  state_->expect(steps);
  const bool may_share = steps >= 2 * streams::least_steps_a_thread && budget.threads() > 1;
  const std::uint64_t least = may_share ? source->least_share() : 0;
  const std::size_t parts = least == 0 ? 1 : kernel::worker_count(steps / least, budget);
  if (parts == 1) return source->write(out.data(), steps, slot);

  std::unique_ptr<streams::Source> last;
  kernel::parallel_for(parts, budget, "the stream", [&](std::uint64_t part, unsigned /*worker*/) {
    const std::size_t first = steps / parts * part;
    std::unique_ptr<streams::Source> own = source->ahead(first);
    const bool is_last = part + 1 == parts;
    own->write(out.data() + first * step_bytes, is_last ? steps - first : steps / parts, slot);
    if (is_last) last = std::move(own);
  });
  source = std::move(last);
}

void Stream::fill(std::span<std::uint32_t> out) { write(std::as_writable_bytes(out), 4); }
void Stream::fill(std::span<std::uint64_t> out) { write(std::as_writable_bytes(out), 8); }
void Stream::fill(std::span<std::byte> out) { write(out, value_bytes()); }

std::vector<Integer> Stream::next(std::size_t steps) {
  const std::size_t size = value_bytes();
  state_->plan->budget.require_memory(
      static_cast<double>(steps) * static_cast<double>(values_a_step() * (2 * size + 40)),
      fmt::format("a list of {} steps", steps));
  std::vector<Integer> values(steps * values_a_step());
  std::vector<std::byte> bytes(values.size() * size);
  fill(bytes);
  for (std::size_t i = 0; i < values.size(); ++i) {
    mpz_import(values[i].get_mpz_t(), size, -1, 1, 0, 0, &bytes[i * size]);
  }
  return values;
}

}  // namespace tfun
