#include "prove/conditions/parameter_set.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "core/draw.h"

namespace tfun::prove::conditions {

ParameterSet::ParameterSet(const Space& space, const Bdd& set)
    : branches_(2), shares_{0, 1}, reach_(space.parameter_count()) {
  std::unordered_map<int, std::size_t> place{{Bdd::constant(false).id(), 0},
                                             {Bdd::constant(true).id(), 1}};
  for (std::vector<Bdd> stack{set}; !stack.empty();) {
    const Bdd node = stack.back();
    if (place.contains(node.id())) {
      stack.pop_back();
      continue;
    }
    const Bdd low = node.branch(false);
    const Bdd high = node.branch(true);
    if (!place.contains(low.id()) || !place.contains(high.id())) {
      stack.insert(stack.end(), {low, high});
      continue;
    }
    const Branch branch{space.slot_of(node.top_variable()), space.level_of(node.top_variable()),
                        place[low.id()], place[high.id()]};
    place[node.id()] = branches_.size();
    branches_.push_back(branch);
    shares_.push_back(Rational((shares_[branch.if_clear] + shares_[branch.if_set]) / 2));
    reach_[branch.parameter] = std::max(reach_[branch.parameter], branch.level + 1);
    open_bits_ = std::max(open_bits_, branch.level + 1);
  }
  root_ = place[set.id()];
  for (std::size_t k = 0; k < reach_.size(); ++k) {
    bits_.push_back(space.bits(k) == all_widths ? open_bits_ : space.bits(k));
  }
}

Integer ParameterSet::count() const {
  return Rational(shares_[root_] << std::accumulate(bits_.begin(), bits_.end(), 0UL)).get_num();
}

bool ParameterSet::contains(const Tuple& values) const {
  std::size_t at = root_;
  while (at > 1) {
    const Branch& branch = branches_[at];
    at = bit_at(values[branch.parameter], branch.level) ? branch.if_set : branch.if_clear;
  }
  return at == 1;
}

ParameterSet::Tuple ParameterSet::sample(std::mt19937_64& random) const {
  Tuple values;
  for (const Width bits : bits_) values.push_back(draw_word(random, bits));
  for (std::size_t at = root_; at > 1;) {
    const Branch& branch = branches_[at];
    const bool bit = (Rational(Integer(random())) >> 63) * shares_[at] < shares_[branch.if_set];
    (bit ? mpz_setbit : mpz_clrbit)(values[branch.parameter].get_mpz_t(), branch.level);
    at = bit ? branch.if_set : branch.if_clear;
  }
  return values;
}

}  // namespace tfun::prove::conditions
