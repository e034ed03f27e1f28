// Under an affine step the preimages are a coset of the kernel, and under a T-function they are the
// leaves of a tree: a preimage mod 2^(k+1) extends one mod 2^k. Other steps are searched.
#include "prove/steps/preimages.h"

#include <algorithm>
#include <atomic>

#include "core/evaluator.h"
#include "kernel/kernel.h"
#include "kernel/parallel.h"
#include "prove/affine.h"
#include "prove/sat/preimages.h"
#include "prove/steps/chain.h"
#include "prove/steps/rules.h"
#include "prove/steps/solver.h"
#include "prove/steps/undo.h"

namespace tfun::prove::steps {
namespace {

/// `count` preimages exist, of which `nth` gives one.
template <class Nth>
Sources first_sources(const Integer& count, std::size_t most, Nth nth, const Budget& budget) {
  Sources found{.complete = count <= most};
  for (std::size_t i = 0; i < most && i < count; ++i) {
    budget.enforce("listing the preimages");
    found.words.push_back(nth(i));
  }
  return found;
}

std::optional<Sources> multiply_add_sources(const Program& step, const Integer& y, std::size_t most,
                                            const Budget& budget) {
  if (!as_multiply_add(step, Goal::verdict, budget)) return std::nullopt;
  Evaluator f(step);
  const Integer slope = low_bits(f(1) - f(0), step.width);
  const Integer rest = low_bits(y - f(0), step.width);
  const Width lost = slope == 0 ? step.width : trailing_zeros(slope);
  if (low_bits(rest, lost) != 0) return Sources{.complete = true};
  const Width kept = step.width - lost;
  const Integer least = low_bits((rest >> lost) * odd_inverse(slope >> lost, kept), kept);
  const auto nth = [&](std::size_t i) -> Integer { return least + (Integer(i) << kept); };
  return first_sources(power_of_two(lost), most, nth, budget);
}

std::optional<Sources> affine_sources(const Program& step, const Integer& y, std::size_t most,
                                      const Budget& budget) {
  const std::optional<AffineMap> map = affine_map(step, budget);
  if (!map) return std::nullopt;
  const std::optional<Integer> one = map->matrix.solve(y ^ map->offset);
  if (!one) return Sources{.complete = true};
  const std::vector<Integer> kernel = map->matrix.kernel();
  const auto nth = [&](std::size_t i) {
    Integer x = *one;
    for (std::size_t k = 0; i != 0; i >>= 1, ++k) x ^= (i & 1) * kernel[k];
    return x;
  };
  return first_sources(power_of_two(kernel.size()), most, nth, budget);
}

/// Nothing if the tree has too many branches that die late.
std::optional<Sources> lifted_sources(const Program& step, const Integer& y, std::size_t most,
                                      const Budget& budget) {
  if (!step.is_t_by_syntax()) return std::nullopt;
  constexpr std::size_t spare_visits = 1 << 14;
  Evaluator f(step);
  Sources found;
  // Each entry is right in so many low bits, and 0 above them.
  std::vector<std::pair<Integer, Width>> open{{0, 0}};
  for (std::size_t visits = 0; !open.empty(); ++visits) {
    if (visits > spare_visits + 4 * (found.words.size() + 1) * step.width) return std::nullopt;
    budget.enforce("lifting the preimages");
    const auto [x, level] = std::move(open.back());
    open.pop_back();
    if (level == step.width) {
      if (found.words.size() == most) return found;
      found.words.push_back(x);
      continue;
    }
    for (const Integer& next : {Integer(x + power_of_two(level)), x}) {
      if (bit_at(f(next), level) == bit_at(y, level)) open.emplace_back(next, level + 1);
    }
  }
  found.complete = true;
  return found;
}

Sources swept_sources(const Program& program, std::uint64_t y, std::size_t most,
                      const Budget& budget) {
  const Width block_bits = std::min(program.width, Width{12});
  const Width chunk_bits = std::min(program.width, Width{18});
  const std::uint64_t chunks = std::uint64_t{1} << (program.width - chunk_bits);
  const kernel::Kernel f(program);
  std::vector<std::vector<std::uint32_t>> hits(chunks);
  std::atomic<std::size_t> total = 0;
  Sources found;
  try {
    kernel::parallel_find(chunks, budget, "the search for preimages", [&](auto chunk, unsigned) {
      std::vector<std::uint32_t> block(std::size_t{1} << block_bits);
      for (auto x = chunk << chunk_bits; x < (chunk + 1) << chunk_bits; x += block.size()) {
        f.range(x, block);
        if (std::count(block.begin(), block.end(), static_cast<std::uint32_t>(y)) == 0) continue;
        for (std::size_t i = 0; i < block.size(); ++i) {
          if (block[i] == y && hits[chunk].size() <= most) hits[chunk].push_back(x + i);
        }
      }
      return (total += hits[chunk].size()) > most;
    });
    found.complete = total <= most;
  } catch (const OutOfBudget& error) {
    found.reason = error.what();
  }
  for (const std::vector<std::uint32_t>& some : hits) {
    found.words.insert(found.words.end(), some.begin(),
                       some.begin() + std::min(some.size(), most - found.words.size()));
  }
  return found;
}

Sources solved_sources(const Program& program, const Integer& y, std::size_t most,
                       const Budget& budget) {
  Preimages answer = preimages_by_sat(program, {&y, 1}, most, budget);
  Sources found{.complete = answer.complete, .reason = std::move(answer.reason)};
  for (std::vector<Integer>& x : answer.inputs) found.words.push_back(std::move(x.front()));
  return found;
}

Sources step_sources(const Program& step, const Integer& y, std::size_t most,
                     const Budget& budget) {
  for (const auto method : {multiply_add_sources, affine_sources, lifted_sources}) {
    if (std::optional<Sources> found = method(step, y, most, budget)) return *std::move(found);
  }
  return search_sources(step, y, most, budget);
}

}  // namespace

Sources search_sources(const Program& program, const Integer& y, std::size_t most,
                       const Budget& budget) {
  // A sweep of 2^20 is over before a solver has started, and one of 2^32 takes some seconds.
  constexpr Width widest_quick_sweep = 20;
  constexpr Width widest_sweep = 32;
  constexpr double first_try_seconds = 0.5;
  if (program.width > widest_sweep) return solved_sources(program, y, most, budget);
  if (program.width > widest_quick_sweep) {
    Sources found = solved_sources(program, y, most, budget.slice(first_try_seconds));
    if (found.reason.empty()) return found;
  }
  return swept_sources(program, low64(y), most, budget);
}

PreimageFinder::PreimageFinder(Program program, const Budget& budget)
    : program_(std::move(program)), links_(1) {
  const Chain chain = Chain::of_words(program_);
  for (std::size_t i = chain.size(); i-- > 0;) {
    Program step = chain.step(i);
    Solution solution = solve(step, Goal::inverse, Effort::quick, budget);
    if (solution.verdict == Verdict::yes) {
      std::move(solution.inverse.begin(), solution.inverse.end(),
                std::back_inserter(links_.back().inverse));
    } else {
      links_.back().lossy = std::move(step);
      links_.emplace_back();
    }
  }
}

Sources PreimageFinder::walk_back(const Integer& y, std::size_t most, std::size_t breadth,
                                  const Budget& budget) const {
  Sources found{{y}, true};
  for (std::size_t i = 0; i < links_.size(); ++i) {
    Undoer undo(links_[i].inverse);
    for (Integer& word : found.words) word = undo(word, budget).value();
    if (!links_[i].lossy) break;
    // Only permutations come before the last lossy step, so none of its preimages is a dead end.
    const std::size_t wanted = i + 2 == links_.size() ? most : breadth;
    for (const Integer& word : std::exchange(found.words, {})) {
      if (found.words.size() == wanted && !found.complete) break;
      Sources more = step_sources(*links_[i].lossy, word, wanted - found.words.size(), budget);
      std::move(more.words.begin(), more.words.end(), std::back_inserter(found.words));
      found.complete = found.complete && more.complete;
      if (!more.reason.empty()) found.reason = std::move(more.reason);
    }
  }
  return found;
}

Sources PreimageFinder::find(const Integer& y, std::size_t most, const Budget& budget) const {
  constexpr std::size_t least_breadth = 256;
  if (links_.size() <= 2) return walk_back(y, most, most, budget);
  Sources found;
  try {
    found = walk_back(y, most, std::max(least_breadth, most),
                      budget.slice(0.5 * budget.seconds_left()));
    if (found.complete || found.words.size() == most) return found;
  } catch (const OutOfBudget&) {
    // The search of the whole program has the other half of the time.
  }
  Sources searched = search_sources(program_, y, most, budget);
  if (searched.words.size() >= found.words.size()) return searched;
  found.reason = searched.reason;
  return found;
}

}  // namespace tfun::prove::steps
