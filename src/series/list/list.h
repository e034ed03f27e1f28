// Lists of numbers as people save them. Each takes text that lang::decode has been through.
#pragma once

#include <optional>
#include <string>

#include "tfun/table.h"

namespace tfun::expansion {

/// The w of 2^w values. Throws InputError if there is none, or it is not the one asked for.
Width width_of_list(std::size_t count, std::optional<Width> width);

List<std::vector<std::uint32_t>> read_value_list(std::string text, const ListOptions& options);
List<std::vector<Integer>> read_coefficient_list(std::string text, const ListOptions& options);
List<Terms> read_term_list(std::string text, const ListOptions& options);

/// Whether the text is a list and nothing else, so that reading it as one drops no code.
bool is_only_a_list(std::string text);

}  // namespace tfun::expansion
