#include "series/stored.h"

#include <fmt/core.h>

#include "core/builder.h"
#include "series/dense.h"

namespace tfun::expansion {

Program program_of(const StoredPointer& table) {
  Builder builder(table->width());
  return builder.finish(builder.lookup(table, builder.input("x")));
}

StoredPointer table_of(const Program& program) {
  if (program.inputs.size() != 1 || program.outputs.size() != 1) return nullptr;
  const Node& node = program.nodes[program.outputs[0]];
  if (node.op != Op::lookup || program.nodes[node.a].op != Op::input || node.bits < program.width) {
    return nullptr;
  }
  return std::dynamic_pointer_cast<const Stored>(program.tables[node.index]);
}

void require_room_for_dense(Width width, const Budget& budget) {
  if (width > max_dense_width) {
    throw InputError(fmt::format(
        "a dense table of {} bits would need 2^{} bytes of --memory, and the limit on its width is "
        "{} bits: give a smaller -w, or make a sparse table",
        width, width - 2, max_dense_width));
  }
  budget.require_memory(static_cast<double>(Packed::bytes_for(width)),
                        fmt::format("a table of {} bits", width));
}

StoredPointer tabulate(const Source& source, Width width, const Budget& budget) {
  require_room_for_dense(width, budget);
  if (std::optional<Packed> packed = Packed::from_values(source, width, budget)) {
    return dense_table(*std::move(packed));
  }
  return plain_table(source, width, budget);
}

}  // namespace tfun::expansion
