// Constants that mix well come in families: changing a bit or two of a good multiplier, or a shift
// by one, mostly leaves it good. So a climb takes the first small change that improves the score.
// When none has for long, it starts again from a leader with some parameters drawn afresh: that
// keeps what the leader got right, such as its shifts, and leaves its hill.
#include "use/search/climber.h"

#include <array>
#include <bit>
#include <limits>
#include <unordered_set>

namespace tfun::searching {
namespace {

/// Changes in a row that fail, for each free bit, before a hill is left.
constexpr std::uint64_t patience_a_bit = 8;
/// The most adjacent bits that one change makes random.
constexpr unsigned window_bits = 6;
/// One start in so many owes nothing to the leaders.
constexpr std::uint64_t starts_a_fresh_one = 8;
constexpr double no_bound = std::numeric_limits<double>::infinity();

class Climber {
 public:
  Climber(const Space& space, Scorer& scorer, std::span<const Scored> leaders, SplitMix random)
      : space_(space), scorer_(scorer), leaders_(leaders), random_(random) {
    for (std::size_t i = 0; i < space.free_bits.size(); ++i) {
      for (std::uint64_t rest = space.free_bits[i]; rest != 0; rest &= rest - 1) {
        free_bits_.push_back({i, std::uint64_t{1} << std::countr_zero(rest)});
      }
    }
  }

  std::vector<Scored> run(std::uint64_t count) {
    if (!leaders_.empty()) hills_.push_back(pick_leader());
    for (std::uint64_t tried = 0; tried < count; ++tried) {
      if (leaders_.empty()) {
        sift();
      } else if (failures_ >= patience_a_bit * free_bits_.size()) {
        start_again();
      } else {
        step();
      }
    }
    return std::move(hills_);
  }

 private:
  struct FreeBit {
    std::size_t parameter;
    std::uint64_t weight;
  };

  /// The better its rank, the likelier.
  const Scored& pick_leader() {
    return leaders_[random_.below(random_.below(leaders_.size()) + 1)];
  }

  std::optional<double> allowed_score(const Values& values, double bound) {
    if (space_.asked_first && !space_.allows(values)) return std::nullopt;
    const std::optional<double> score = scorer_.below(values, bound);
    return score && (space_.asked_first || space_.allows(values)) ? score : std::nullopt;
  }

  /// Keeps each random draw that is the best so far.
  void sift() {
    Values values = space_.draw(random_());
    if (const auto score = allowed_score(values, hills_.empty() ? no_bound : hills_.back().score)) {
      hills_.push_back({*score, std::move(values)});
    }
  }

  void start_again() {
    Values values = space_.draw(random_());
    if (random_.below(starts_a_fresh_one) != 0 && !free_bits_.empty()) {
      Values mixed = pick_leader().values;
      for (std::uint64_t i = random_.below(3); i < 3; ++i) {
        const std::size_t parameter = pick_bit().parameter;
        mixed[parameter] = values[parameter];
      }
      if (space_.allows(mixed)) values = std::move(mixed);
    }
    if (const auto score = allowed_score(values, no_bound)) {
      hills_.push_back({*score, std::move(values)});
      failures_ = 0;
      seen_.clear();
    }
  }

  void step() {
    Values values = unseen_neighbour();
    ++failures_;
    if (const auto score = allowed_score(values, hills_.back().score)) {
      hills_.back() = {*score, std::move(values)};
      failures_ = 0;
    }
  }

  /// Single changes are the likeliest to help, and are soon used up; then come pairs, and so on.
  Values unseen_neighbour() {
    constexpr int most_attempts = 32;
    constexpr int attempts_a_size = 8;
    Values values;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      values = hills_.back().values;
      for (int i = 0; i <= attempt / attempts_a_size; ++i) change(values);
      if (values != hills_.back().values && seen_.insert(fingerprint(values)).second) break;
    }
    return values;
  }

  void change(Values& values) {
    const auto [parameter, weight] = pick_bit();
    const std::uint64_t old = values[parameter];
    const std::uint64_t window = (random_() % (1U << window_bits)) * weight;
    const std::array changed{old + weight, old - weight, old ^ weight, old ^ window};
    values[parameter] ^=
        (old ^ changed.at(random_.below(changed.size()))) & space_.free_bits[parameter];
  }

  FreeBit pick_bit() { return free_bits_[random_.below(free_bits_.size())]; }

  static std::uint64_t fingerprint(const Values& values) {
    std::uint64_t hash = 0;
    for (const std::uint64_t value : values) hash = SplitMix(hash ^ value)();
    return hash;
  }

  const Space& space_;
  Scorer& scorer_;
  std::span<const Scored> leaders_;
  SplitMix random_;
  std::vector<FreeBit> free_bits_;
  /// The last is the one being climbed.
  std::vector<Scored> hills_;
  std::uint64_t failures_ = 0;
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace

std::vector<Scored> climb(const Space& space, Scorer& scorer, std::span<const Scored> leaders,
                          std::uint64_t count, SplitMix random) {
  return Climber(space, scorer, leaders, random).run(count);
}

}  // namespace tfun::searching
