// A function of several words, seen as a function of one.
#pragma once

#include <optional>
#include <vector>

#include "core/builder.h"
#include "tfun/check.h"

namespace tfun::prove::words {

/// Input `word` alone, with the other inputs as free parameters of their own names.
Program in_one_word(const Program& program, std::size_t word);
/// A collision of in_one_word(program, word) as one of `program`.
Witness in_all_words(const Program& program, std::size_t word, Witness collision);

/// From n words to n at a finite width: the words side by side, the first lowest. Throws
/// OutOfBudget if that is wider than max_width.
Program packed(const Program& program);
/// A witness for packed(program) as one for `program`.
Witness unpacked(const Program& program, Witness witness);

/// A builder for one word of as many bits as all the inputs of `program`, whose parameters keep
/// their sizes. Throws OutOfBudget if that is wider than max_width.
Builder joint_builder(const Program& program);

/// The low `width` bits of a T-function. Parameters keep their sizes if their upper bits may show.
Program narrowed(const Program& program, Width width);

/// Bit `level` of each word, the first word's lowest.
std::uint64_t slice_of(const std::vector<Integer>& words, Width level);
/// `words` with those bits replaced.
std::vector<Integer> with_slice(std::vector<Integer> words, Width level, std::uint64_t slice);

/// A few values of the free parameters at which to look for a fault; one empty set without any.
std::vector<Assignment> parameter_samples(const Program& program);

}  // namespace tfun::prove::words
