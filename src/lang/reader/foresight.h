// A loop that is certain to pass the limit on operations is refused before it is run.
#pragma once

#include "lang/reader/syntax.h"

namespace tfun::lang::reader {

/// Throws PastLimit if `rounds` of `body` hold too many operations. `counter` is the variable that
/// the number of rounds rests on.
void require_room_for(const Syntax& body, const Integer& rounds, std::string_view counter = {});

}  // namespace tfun::lang::reader
