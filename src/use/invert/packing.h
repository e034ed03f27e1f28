// A function from n words to n as one function of a word n times as wide, the first word lowest.
#pragma once

#include <span>
#include <vector>

#include "core/program.h"
#include "tfun/function.h"

namespace tfun::inversion {

/// Throws InputError if the function has a free parameter.
void require_closed(const Function& function);

Program packed(const Program& program);
/// Undoes packed(), for a program with the inputs and width of `model`.
Program unpacked(const Program& program, const Program& model);

Integer joined_words(std::span<const Integer> words, Width width);
std::vector<Integer> split_words(const Integer& word, std::size_t count, Width width);

}  // namespace tfun::inversion
