// The one file that is compiled with the build's paths, so that a compiler cache can share the
// rest.
#include "support/paths.h"

namespace tfun::test {

std::filesystem::path source_dir() { return TFUN_SOURCE_DIR; }
std::filesystem::path binary_dir() { return TFUN_BINARY_DIR; }

}  // namespace tfun::test
