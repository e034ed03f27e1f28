// Each benchmark measures tfun and a peer in the same run, and prints the two beside a target.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace tfun::bench {

/// Define one at namespace scope. `./dev bench WORD` runs those whose name holds WORD.
struct Comparison {
  Comparison(std::string_view name, void (*run)()) noexcept;
};

/// Seconds of wall time for one call, by Google Benchmark: the best of three repetitions.
double seconds(const std::function<void()>& work);
/// The same from a single call, for work that takes seconds.
double seconds_once(const std::function<void()>& work);
/// Seconds for a whole process of `tfun ARGUMENTS`, and for an empty C++ program.
double command_seconds(const std::vector<std::string>& arguments);
double empty_program_seconds();

/// A row whose target is that the peer takes at least `least_ratio` times as long.
void report_ratio(std::string_view work, double ours, std::string_view peer, double theirs,
                  double least_ratio);
/// A row with any other kind of target.
void report(std::string_view work, std::string_view measured, std::string_view target, bool met);
/// "1.23 ms".
std::string show_seconds(double time);

}  // namespace tfun::bench
