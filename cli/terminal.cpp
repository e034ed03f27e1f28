#include "terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "command.h"

namespace tfun::cli {
namespace {

std::atomic<bool> stop_requested;
bool bar_is_drawn = false;

void on_interrupt(int signal) {
  if (signal == SIGALRM || (stop_requested.exchange(true) && signal == SIGINT)) {
    _exit(status::interrupted);
  }
  alarm(3);
}

}  // namespace

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  for (const int signal : {SIGINT, SIGTERM, SIGALRM}) sigaction(signal, &action, nullptr);
}

bool interrupt_requested() { return stop_requested.load(std::memory_order_relaxed); }

void show_progress(std::string_view task, double share) {
  using Clock = std::chrono::steady_clock;
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  static Clock::time_point next_draw = Clock::now() + std::chrono::milliseconds(500);
  if (!on_terminal) return;
  if (share >= 1) return clear_progress();
  if (Clock::now() < next_draw) return;
  next_draw = Clock::now() + std::chrono::milliseconds(100);
  constexpr int cells = 30;
  const int filled = std::clamp(static_cast<int>(share * cells), 0, cells);
  fmt::print(stderr, "\r\x1b[K[{:<{}}] {:3.0f}% {:.40}", std::string(filled, '#'), cells,
             100 * share, task);
  bar_is_drawn = true;
}

void clear_progress() {
  if (bar_is_drawn) fmt::print(stderr, "\r\x1b[K");
  bar_is_drawn = false;
}

std::string coloured(std::string_view text, Colour colour) {
  static const bool wanted = isatty(STDOUT_FILENO) != 0 && std::getenv("NO_COLOR") == nullptr;
  if (!wanted) return std::string(text);
  return fmt::format("\x1b[1;{}m{}\x1b[0m", static_cast<int>(colour), text);
}

}  // namespace tfun::cli
