// How `table` and `random` show a table.
#pragma once

#include "output.h"
#include "tfun/table.h"

namespace tfun::cli {

/// Saves the table if -o asks for it. Then prints what it is and its verdicts; or with `as_list`
/// its values, or a sparse table's terms, one a line. `origin` says what it was made from.
void deliver_table(const Call& call, const Table& table, const std::string& origin, bool as_list);

}  // namespace tfun::cli
