// C's preprocessor, on tokens.
#pragma once

#include <deque>
#include <vector>

#include "lang/reader/lexer.h"

namespace tfun::lang::reader {

/// Expands macros, follows #if and its kin, and drops the other directives. A text of nothing but
/// definitions is given a call of its last macro that has arguments. The tokens that ## makes
/// point into `spellings`. Throws Refusal.
std::vector<Token> preprocess(std::vector<Token> tokens, std::deque<std::string>& spellings);

}  // namespace tfun::lang::reader
