#include "prove/descent/profile.h"

#include <algorithm>
#include <numeric>

namespace tfun::prove::descent {
namespace {

/// Applies `combine` level by level, far enough for the result to repeat if it does.
template <class Combine>
Profile zipped(const Profile& a, const Profile& b, Combine combine) {
  const std::size_t start = std::max(a.levels.size() - a.period, b.levels.size() - b.period);
  const std::size_t period = std::lcm<std::size_t>(std::max(a.period, 1U), std::max(b.period, 1U));
  const std::size_t size = std::min<std::size_t>(start + period, last_level);
  Profile result;
  result.levels.reserve(size);
  for (Width level = 0; level < size; ++level)
    result.levels.push_back(combine(a.at(level), b.at(level)));
  if (size == start + period) result.period = static_cast<Width>(period);
  return result;
}

}  // namespace

Level Profile::at(Width level) const {
  if (level < levels.size()) return levels[level];
  if (period == 0) return {};
  return levels[levels.size() - period + (level - levels.size()) % period];
}

std::optional<Width> Profile::first_not_yes(Truth Level::*field, Width width) const {
  const auto known = static_cast<Width>(levels.size() + (period == 0 ? 1 : 0));
  const Width end = width == all_widths ? known : std::min(width, known);
  for (Width level = 0; level < end; ++level) {
    if (at(level).*field != Truth::yes) return level;
  }
  return std::nullopt;
}

Profile merged(const Profile& a, const Profile& b) {
  Profile result = zipped(a, b, [](Level p, Level q) {
    return Level{p.flips == Truth::undecided ? q.flips : p.flips,
                 p.odd == Truth::undecided ? q.odd : p.odd};
  });
  result.stuck = !b.stuck || (a.stuck && a.stuck->level <= b.stuck->level) ? a.stuck : b.stuck;
  return result;
}

Profile composed(const Profile& first, const Profile& second) {
  return zipped(first, second, [](Level p, Level q) {
    Level both;
    if (p.flips == Truth::yes && q.flips == Truth::yes) both.flips = Truth::yes;
    if (p.odd != Truth::undecided && q.odd != Truth::undecided) both.odd = truth(p.odd != q.odd);
    return both;
  });
}

}  // namespace tfun::prove::descent
