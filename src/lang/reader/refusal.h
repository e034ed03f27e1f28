// How the reader gives up: on a text that it cannot read faithfully, or that is past a limit.
#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "tfun/error.h"

namespace tfun::lang::reader {

/// An offset into the decoded text.
using Place = std::uint32_t;
inline constexpr Place nowhere = ~Place{0};

/// May be held back until the part of the text that caused it turns out to be needed.
struct Refusal {
  std::string message;
  Place place = nowhere;
  /// The text is valid in its language, which gives it no meaning.
  bool is_undefined = false;
};

/// Is never held back.
struct PastLimit {
  Refusal refusal;
};

template <class... Arguments>
[[noreturn]] void refuse(Place place, fmt::format_string<Arguments...> format,
                         Arguments&&... arguments) {
  throw Refusal{fmt::format(format, std::forward<Arguments>(arguments)...), place};
}

[[noreturn]] void refuse_nesting(Place place);
[[noreturn]] void refuse_operations(Place place);

/// Runs `work`, and turns its refusals into InputErrors that have a line and column in `text`.
///
/// Grammars and their meanings are plainest as recursive functions, but the caller's stack may be
/// small. So `work` gets a few pages of it, and if check_stack finds those spent it is started
/// again on a stack of its own, which has room for the deepest text that is allowed.
void run_guarded(std::string_view text, const std::function<void()>& work);

/// Every recursive function of the reader calls this.
void check_stack(Place place);

}  // namespace tfun::lang::reader
