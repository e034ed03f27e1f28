#pragma once

#include <gtest/gtest.h>

#include "core/evaluator.h"
#include "support/random_program.h"

namespace tfun::test {

/// On random inputs and parameters, and at 64 bits if the programs are for all widths.
inline testing::AssertionResult same_function(const Program& a, const Program& b,
                                              int samples = 64) {
  if (a.width != b.width)
    return testing::AssertionFailure() << "widths " << a.width << " and " << b.width;
  if (a.inputs.size() != b.inputs.size()) return testing::AssertionFailure() << "other inputs";
  const Width width = a.width == all_widths ? 64 : a.width;
  Random random(1);
  for (int round = 0; round < 4; ++round) {
    Assignment parameters;
    for (const Parameter& parameter : a.parameters)
      parameters[parameter.name] =
          random_word(random, round < 2 ? std::min(width, Width{4}) : width);
    Evaluator one(a.at(width), parameters);
    Evaluator other(b.at(width), parameters);
    std::vector<Integer> inputs(a.inputs.size());
    for (int i = 0; i < samples; ++i) {
      for (Integer& input : inputs) input = random_word(random, width);
      if (one.words(inputs) != other.words(inputs))
        return testing::AssertionFailure() << "they differ at " << to_hex(inputs[0]);
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace tfun::test
