#include "use/modular/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <unordered_set>
#include <vector>

namespace tfun::modular {
namespace {

/// A search that cannot end in time goes on for so long, since most end early.
constexpr double seconds_of_hope = 0.5;

std::string size_in_words(const Integer& size) {
  return bit_length(size) <= 64 ? size.get_str() : fmt::format("about 2^{}", bit_length(size) - 1);
}

/// The outputs met so far: a bit for each if that fits, and otherwise a hash table of the first
/// few.
class SeenOutputs {
 public:
  SeenOutputs(const Integer& size, const Budget& budget) : memory_(budget.memory()) {
    if (size <= std::min<std::uint64_t>(memory_, std::uint64_t{1} << 28))
      bits_.resize(size.get_ui());
  }

  /// False if `output` is new. True if it may have been met.
  bool meet(const Integer& output) {
    if (bits_.empty()) {
      if (hashed_.size() > memory_ / bytes_an_entry) {
        throw OutOfBudget("the search for a collision needs more than --memory allows");
      }
      return !hashed_.insert(low64(output)).second;
    }
    const bool met = bits_[output.get_ui()];
    bits_[output.get_ui()] = true;
    return met;
  }

 private:
  static constexpr std::uint64_t bytes_an_entry = 48;
  std::uint64_t memory_;
  std::vector<bool> bits_;
  std::unordered_set<std::uint64_t> hashed_;
};

}  // namespace

std::optional<Integer> first_below(const Integer& count, const std::string& task,
                                   const Budget& budget,
                                   const std::function<bool(const Integer&)>& found) {
  const auto start = std::chrono::steady_clock::now();
  const double all = bit_length(count) > 1000 ? HUGE_VAL : count.get_d();
  for (Integer i = 0; i < count; ++i) {
    if (found(i)) return i;
    if (low64(i) % 16 != 15) continue;
    budget.enforce(task);
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    if (spent.count() > seconds_of_hope) {
      budget.require_time(spent.count() * (all / i.get_d() - 1), task);
      budget.progress(task, i.get_d() / all);
    }
  }
  return std::nullopt;
}

std::optional<Collision> find_collision(const Map& f, const Integer& size, const Budget& budget) {
  const std::string task = fmt::format("trying {} inputs for a collision", size_in_words(size));
  SeenOutputs seen(size, budget);
  std::optional<Integer> earlier;
  const std::optional<Integer> later = first_below(size, task, budget, [&](const Integer& y) {
    const Integer output = f(y);
    if (!seen.meet(output)) return false;
    earlier = first_below(y, task, budget, [&](const Integer& x) { return f(x) == output; });
    return earlier.has_value();
  });
  if (!earlier || !later) return std::nullopt;
  return Collision{*earlier, *later};
}

std::optional<Integer> return_time(const Map& f, const Integer& x, const Integer& size,
                                   const Budget& budget) {
  Integer state = x;
  std::optional<Integer> steps =
      first_below(size, fmt::format("a walk of {} steps", size_in_words(size)), budget,
                  [&](const Integer& /*step*/) {
                    state = f(state);
                    return state == x;
                  });
  if (steps) ++*steps;
  return steps;
}

}  // namespace tfun::modular
