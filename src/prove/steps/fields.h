#pragma once

#include "core/program.h"

namespace tfun::prove::steps {

/// The same function, less the packing of fields into a word from which they are only taken out
/// again. An inverse that was put together from the steps of Chain::of_parts is full of that.
Program without_packing(const Program& program);

}  // namespace tfun::prove::steps
