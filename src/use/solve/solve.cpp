#include "tfun/solve.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "prove/conditions/family.h"
#include "use/solve/set.h"

namespace tfun {
namespace {

Assignment named_tuple(const std::vector<std::string>& names, const std::vector<Integer>& values) {
  Assignment result;
  for (std::size_t k = 0; k < names.size(); ++k) result[names[k]] = values[k];
  return result;
}

}  // namespace

Solution solve(const Function& function, const SolveOptions& options) {
  namespace conditions = prove::conditions;
  if (options.property == Property::t_function)
    throw InputError("solve is for permutation or single-cycle");
  const Function f = function.at(options.width);
  if (f.inputs().size() != 1 || f.output_count() != 1)
    throw InputError("solve needs a function from one word to one");
  const Program& program = f.program();
  const Budget budget(options.limits);
  Solution solution;
  solution.read_as = f.read_as();
  solution.width = f.width();
  solution.property = options.property;
  solution.parameters = f.parameters();

  const conditions::Session session(&budget);
  const conditions::Space space(program);
  conditions::Bounds bounds;
  if (program.is_t_by_syntax() && !program.parameters.empty()) {
    const conditions::Ladder ladder =
        conditions::best_ladder(program, {space, options.property, program.width});
    bounds = ladder.at(program.width);
    if (!bounds.is_exact() && ladder.exact_up_to() > 0) {
      // A condition that never settles is as plain at 64 bits as further on.
      solution.exact_up_to =
          std::min(ladder.exact_up_to(), program.width == all_widths ? 64 : program.width);
      bounds.possible = ladder.at(*solution.exact_up_to).possible;
    }
  } else {
    bounds = solve_family(program, space, options.property, budget);
  }
  budget.throw_if_interrupted();
  solution.exact = bounds.is_exact();
  if (solution.exact) solution.exact_up_to.reset();

  const conditions::Session unhurried;
  const auto stated = [&](const std::optional<conditions::Statement>& statement) {
    return statement ? conditions::with_names(statement->python, solution.parameters) : "";
  };
  solution.set_ = std::make_shared<const Solution::Set>(
      Solution::Set{{space, bounds.possible}, state(space, bounds.possible)});
  solution.condition = stated(solution.set_->statement);
  solution.count = solution.set_->members.count();
  solution.count_width = f.width() == all_widths ? solution.set_->members.open_bits() : f.width();
  if (!solution.exact) {
    if (!bounds.sure.is_false()) solution.sufficient = stated(state(space, bounds.sure));
    solution.reason = budget.exhausted() ? "the time ran out"
                                         : "no method decides it for every value of the parameters";
  }
  return solution;
}

bool Solution::contains(const Assignment& values) const {
  std::vector<Integer> tuple;
  for (const std::string& name : parameters) {
    const auto found = values.find(name);
    if (found == values.end())
      throw InputError(fmt::format("the parameter '{}' has no value", name));
    tuple.push_back(found->second);
  }
  return set_->members.contains(tuple);
}

Assignment Solution::sample(std::uint64_t seed) const {
  if (never()) throw NoAnswer("no values of the parameters give the property");
  std::mt19937_64 random(seed);
  return named_tuple(parameters, set_->members.sample(random));
}

std::vector<Assignment> Solution::examples(std::size_t how_many) const {
  constexpr std::size_t most_examples = 1'000'000;
  if (count < how_many) how_many = count.get_ui();
  if (how_many > most_examples)
    throw InputError(fmt::format("at most {} examples are given", most_examples));
  std::mt19937_64 random(parameters.size());
  std::set<std::vector<Integer>> tuples;
  while (tuples.size() < how_many) tuples.insert(set_->members.sample(random));
  std::vector<Assignment> result;
  result.reserve(how_many);
  for (const std::vector<Integer>& tuple : tuples) result.push_back(named_tuple(parameters, tuple));
  return result;
}

}  // namespace tfun
