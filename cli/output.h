// The forms that several commands' answers share.
#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>

#include "command.h"
#include "tfun/check.h"

namespace tfun::cli {

using Json = nlohmann::ordered_json;

void print_json(const Json& answer);
/// An array of "0x…" strings.
Json to_json(std::span<const Integer> words);
Json to_json(const Assignment& values);
Json to_json(const Finding& finding);
/// `read_as` and `width`, with which every answer in JSON begins.
Json json_header(const Function& function);

/// "64 bits", "all widths", "modulo 1000".
std::string describe_width(const Function& function);
/// The line that says what was read, and at which width. It goes to standard error where the
/// standard output is data: values, code, CSV.
void print_reading(const Function& function, std::FILE* to);
void print_reading(std::string_view text, std::string_view width, std::FILE* to);
/// One verdict under `label`, with its witness; and its reasoning if `explain` is set. Widths count
/// digits if it is about a function `on_z_p`.
void print_finding(std::string_view label, const Finding& finding, bool explain,
                   bool on_z_p = false);
/// One value a line, or `{"values": […]}`.
void print_values(const Call& call, const Function& function, std::span<const Integer> values);

}  // namespace tfun::cli
