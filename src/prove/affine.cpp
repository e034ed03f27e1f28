#include "prove/affine.h"

#include <utility>

#include "prove/bit_forms.h"

namespace tfun::prove {

std::optional<AffineMap> affine_map(const Program& program, const Budget& budget) {
  std::optional<BitForms> forms = output_forms(program, budget);
  if (!forms || forms->opaque != 0) return std::nullopt;
  return AffineMap{std::move(forms->linear), std::move(forms->constant)};
}

}  // namespace tfun::prove
