// Which language a text is in.
#pragma once

#include <vector>

#include "lang/reader/lexer.h"

namespace tfun::lang::reader {

/// The languages that the text may be in, the likeliest first. `tokens` are by bare text's rules.
std::vector<Language> candidate_languages(const std::vector<Token>& tokens);

/// How to read `tokens` as `language`.
Dialect dialect_of(Language language, const std::vector<Token>& tokens);

std::string_view language_name(Language language);

}  // namespace tfun::lang::reader
