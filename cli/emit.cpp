#include "tfun/emit.h"

#include "code_output.h"

namespace tfun::cli {
namespace {

std::vector<Option> emit_options() { return {function_argument, target_option, name_option}; }

int run_emit(const Call& call) {
  const EmitOptions options = emit_options_of(call);
  const Function f = call.function().at_finite();
  print_code(call, f, options.to, emit(f, options));
  return status::answered;
}

const Command emit_command({"emit", 75, "The function as C, Rust, Python or SMT-LIB",
                            "tfun emit 'x + (x*x | 5)' -w 32 --to rust --name next", emit_options,
                            run_emit});

}  // namespace
}  // namespace tfun::cli
