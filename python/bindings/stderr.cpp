// Debian's libasmjit.a is compiled for executables: it reaches libc's `stderr` by a relative
// address, which no shared object can do. The module is linked with --wrap=stderr, so that such
// references come to this copy inside it.
#include <cstdio>

extern "C" {
extern std::FILE* __real_stderr;
std::FILE* __wrap_stderr = __real_stderr;
}
