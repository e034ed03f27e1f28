// Programs as C, Rust, Python or SMT-LIB.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/stage.h"
#include "tfun/emit.h"

namespace tfun::lang {

/// One function that runs the stages in turn. They are at one finite width, and a formula that
/// stands alone may have any number of words. `remark` is a line of plain text for the opening
/// comment. Throws InputError where the target has no room for the words or the tables.
std::string emit(std::span<const Stage> stages, Target target, std::string_view name,
                 std::string_view remark);

}  // namespace tfun::lang
