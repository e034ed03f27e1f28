// The man page and bash's completion, written from the commands' own declarations.
#pragma once

namespace tfun::cli {

void print_manual();
void print_completion();

}  // namespace tfun::cli
