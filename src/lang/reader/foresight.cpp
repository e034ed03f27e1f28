#include "lang/reader/foresight.h"

#include "core/program.h"

namespace tfun::lang::reader {
namespace {

/// A shorter loop is sooner run than looked at.
constexpr int least_foreseen_rounds = 1000;

/// Those outside branches and inner loops; 0 if the loop may end early.
std::size_t certain_operations(const Syntax& body, std::string_view counter) {
  std::size_t count = 0;
  std::vector<std::pair<const Syntax*, bool>> open{{&body, true}};
  while (!open.empty()) {
    const auto [node, is_certain] = open.back();
    open.pop_back();
    const Form form = node->form;
    if (form == Form::leave || form == Form::stop || form == Form::next) return 0;
    const bool may_change = form == Form::assign || form == Form::address;
    if (may_change && !counter.empty() && (node->a->text == counter || node->a->form == Form::list))
      return 0;
    if (is_certain && node->op != Operator::none) ++count;
    const bool branches = form == Form::choice || form == Form::loop || form == Form::each ||
                          node->op == Operator::both || node->op == Operator::either;
    for (const Syntax* part : {node->a, node->b, node->c}) {
      if (part != nullptr) open.emplace_back(part, is_certain && !branches);
    }
    for (const Syntax* part : node->list) open.emplace_back(part, is_certain);
  }
  return count;
}

}  // namespace

void require_room_for(const Syntax& body, const Integer& rounds, std::string_view counter) {
  if (rounds >= least_foreseen_rounds &&
      rounds * certain_operations(body, counter) > max_operations)
    refuse_operations(body.place);
}

}  // namespace tfun::lang::reader
