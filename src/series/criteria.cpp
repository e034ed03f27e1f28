// The criteria of the three bases, line by line.
//
// Each condition binds at some widths only: one on bit i of level i first matters at i + 1 bits,
// and one on level i's residue mod 4 at i + 2. So the least width at which a condition fails tells
// up to which width the property holds, and a survey of the low levels proves those widths alone.
#include <fmt/core.h>

#include <algorithm>

#include "series/survey.h"

namespace tfun::expansion {
namespace {

constexpr Width unbounded = ~Width{0};

/// A condition, and the widths at which a part of it first matters.
struct Rule {
  std::string_view statement;
  Width first;
  Width last;
};

struct Rules {
  std::string_view compatible;
  std::vector<Rule> bijective;
  std::vector<Rule> transitive;
};

Rules rules_of(Basis basis) {
  if (basis == Basis::vdp) {
    return {"2^L(m) divides B_m, where L(m) = floor(log2 m)",
            {{"b_0 + b_1 is odd, where b_m = B_m / 2^L(m)", 1, 1},
             {"b_m is odd for m >= 2", 2, unbounded}},
            {{"b_0 is odd", 1, 1},
             {"b_0 + b_1 = 3 mod 4", 2, 2},
             {"b_2 + b_3 = 2 mod 4", 3, 3},
             {"the b_m with 2^(n-1) <= m < 2^n sum to 0 mod 4, for n >= 3", 4, unbounded}}};
  }
  if (basis == Basis::mahler) {
    return {"2^L(i) divides a_i, where L(i) = floor(log2 i)",
            {{"a_1 is odd", 1, 1}, {"2^(L(i)+1) divides a_i for i >= 2", 2, unbounded}},
            {{"a_0 is odd", 1, 1},
             {"a_1 = 1 mod 4", 2, 2},
             {"2^(n+1) divides a_i for i = 2^n - 1, n >= 2", 3, unbounded}}};
  }
  return {"output bit j has no monomial with an input bit above x_j",
          {{"output bit j has the monomial x_j, and no other with x_j", 1, unbounded}},
          {{"output bit 0 has the constant term 1", 1, 1},
           {"output bit j has the monomial x_0 ... x_(j-1), for j >= 1", 2, unbounded}}};
}

std::string index_text(const Integer& m) { return m.fits_uint_p() ? m.get_str() : to_hex(m); }

std::string bits_text(Width bits) { return fmt::format("{} bit{}", bits, bits == 1 ? "" : "s"); }

std::string monomial_text(const Integer& m) {
  std::string text;
  for (Width k = 0; k <= level_of(m); ++k) {
    if (bit_at(m, k)) text += fmt::format("{}x_{}", text.empty() ? "" : " ", k);
  }
  return text;
}

std::string why_indivisible(Basis basis, const Integer& m) {
  if (basis == Basis::anf) {
    return fmt::format("an output bit below {} has the monomial {}", level_of(m), monomial_text(m));
  }
  return fmt::format("2^{} does not divide {}_{}", level_of(m), basis == Basis::vdp ? 'B' : 'a',
                     index_text(m));
}

std::string why_stuck(Basis basis, const Integer& m) {
  const Width level = level_of(m);
  if (basis == Basis::vdp)
    return fmt::format("{}b_{} is even", m == 1 ? "b_0 + " : "", index_text(m));
  if (basis == Basis::anf) {
    return fmt::format("output bit {} {} the monomial {}", level,
                       m == power_of_two(level) ? "lacks" : "has", monomial_text(m));
  }
  return m == 1 ? "a_1 is even"
                : fmt::format("2^{} does not divide a_{}", level + 1, index_text(m));
}

/// Why the cycles of `width` - 1 bits are not joined into one.
std::string why_split(const Survey& survey, Width width) {
  if (survey.basis == Basis::anf) return fmt::format("output bit {} lacks it", width - 1);
  if (width == 1) return "it is even";
  const unsigned residue = survey.residues[width - 2];
  if (width == 2 || (width == 3 && survey.basis == Basis::vdp)) {
    return fmt::format("it is {} mod 4", residue);
  }
  return survey.basis == Basis::vdp
             ? fmt::format("for n = {} the sum is {} mod 4", width - 1, residue)
             : fmt::format("not for n = {}", width - 1);
}

class Judge {
 public:
  Judge(const Survey& survey, Width width, std::string obstacle)
      : survey_(survey),
        rules_(rules_of(survey.basis)),
        width_(width == all_widths ? unbounded : width),
        bijective_(survey.stuck ? level_of(*survey.stuck) : survey.levels()),
        examined_(survey.stuck ? bijective_ + 1 : bijective_),
        obstacle_(std::move(obstacle)) {}

  [[nodiscard]] Criterion t_function(bool by_syntax) const {
    Criterion result;
    Condition line{.statement = std::string(rules_.compatible)};
    if (survey_.indivisible) {
      line.verdict = Verdict::no;
      line.detail = why_indivisible(survey_.basis, *survey_.indivisible);
    } else if (survey_.levels() == width_ || by_syntax) {
      line.verdict = Verdict::yes;
    } else {
      line.detail = fmt::format("it holds for the first 2^{} coefficients", survey_.levels());
      result.reason = obstacle_;
    }
    result.verdict = line.verdict;
    result.method = result.proved() && survey_.levels() != width_ ? "syntax" : name(survey_.basis);
    result.conditions = {line};
    return result;
  }

  [[nodiscard]] Criterion permutation() const {
    Criterion result = conclude(bijective_, survey_.stuck.has_value());
    for (const Rule& rule : rules_.bijective) {
      if (rule.first > width_) break;
      const bool fails = survey_.stuck && rule.first <= examined_ && examined_ <= rule.last;
      result.conditions.push_back(
          condition(rule, fails ? why_stuck(survey_.basis, *survey_.stuck) : ""));
    }
    return result;
  }

  [[nodiscard]] Criterion single_cycle(Verdict is_permutation) const {
    const std::optional<Width> split = first_split(1, examined_);
    Criterion result = conclude(split ? *split - 1 : bijective_, split || survey_.stuck);
    result.conditions.push_back({"the conditions for a permutation", is_permutation});
    for (const Rule& rule : rules_.transitive) {
      if (rule.first > width_) break;
      const std::optional<Width> at = first_split(rule.first, std::min(rule.last, examined_));
      result.conditions.push_back(condition(rule, at ? why_split(survey_, *at) : ""));
    }
    return result;
  }

 private:
  [[nodiscard]] std::optional<Width> first_split(Width from, Width to) const {
    for (Width width = from; width <= to; ++width) {
      if (!(width == 1 ? survey_.starts_odd : survey_.joins_cycles(width - 2))) return width;
    }
    return std::nullopt;
  }

  [[nodiscard]] Condition condition(const Rule& rule, const std::string& failure) const {
    const std::string statement(rule.statement);
    if (!failure.empty()) return {statement, Verdict::no, failure};
    if (std::min(rule.last, width_) <= examined_) return {statement, Verdict::yes};
    return {statement, Verdict::unknown,
            rule.first > examined_ ? "not reached" : "it holds up to " + bits_text(examined_)};
  }

  [[nodiscard]] Criterion conclude(Width holds_up_to, bool fails_next) const {
    Criterion result;
    result.method = name(survey_.basis);
    if (holds_up_to == width_) {
      result.verdict = Verdict::yes;
      return result;
    }
    result.holds_up_to = holds_up_to;
    if (fails_next) {
      result.verdict = Verdict::no;
    } else {
      result.reason = obstacle_;
    }
    return result;
  }

  const Survey& survey_;
  Rules rules_;
  Width width_;
  /// It is a permutation up to this width. The survey says nothing past `examined_`.
  Width bijective_;
  Width examined_;
  std::string obstacle_;
};

}  // namespace

Criteria judge(const Survey& survey, Width width, bool is_t_by_syntax,
               const std::string& obstacle) {
  const Judge lines(survey, width, obstacle);
  Criteria criteria{.t_function = lines.t_function(is_t_by_syntax),
                    .checked_up_to = survey.levels()};
  if (criteria.t_function.proved()) {
    criteria.permutation = lines.permutation();
    criteria.single_cycle = lines.single_cycle(criteria.permutation.verdict);
  } else {
    criteria.permutation.reason = criteria.single_cycle.reason =
        fmt::format("the criterion is for T-functions, and this is {}",
                    criteria.t_function.refuted() ? "none" : "not known to be one");
  }
  return criteria;
}

}  // namespace tfun::expansion
