// A monospaced stroke font, so that a PNG needs no font file and is the same on every machine.
#pragma once

#include <vector>

namespace tfun::plotting {

/// In units of the font's size, from the left end of the baseline, with y growing upwards.
struct Point {
  double x = 0;
  double y = 0;
};

/// The lines that draw a character. One that the font lacks is a box.
std::vector<std::vector<Point>> strokes(char32_t character);

}  // namespace tfun::plotting
