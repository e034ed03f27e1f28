// A grid of cells with a heading, axes and a legend.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "use/plot/drawing.h"

namespace tfun::plotting {

struct Tick {
  /// From 0 at the left or bottom to 1.
  double place;
  std::string text;
};

struct Axis {
  std::string label;
  std::vector<Tick> ticks;
};

struct Chart {
  std::string title;
  /// Paragraphs under the title. Each is wrapped, and cut short after a few lines.
  std::vector<std::string> notes;
  Axis x;
  Axis y;
  Grid grid;
  /// Along the grid's palette.
  std::optional<Axis> legend{};
};

/// Text is UTF-8. Bytes that are not, and control characters, are drawn as U+FFFD.
Drawing lay_out(const Chart& chart);

}  // namespace tfun::plotting
