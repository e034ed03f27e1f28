// A picture in pixels, with y growing downwards, and the two formats in which it is written.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace tfun::plotting {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
};

inline constexpr Colour paper{255, 255, 255};
inline constexpr Colour ink{31, 35, 40};

/// `share` of the way from one colour to another.
inline Colour mix(Colour from, Colour to, double share) {
  const auto channel = [share](int a, int b) {
    return static_cast<std::uint8_t>(std::lround(a + (b - a) * share));
  };
  return {channel(from.red, to.red), channel(from.green, to.green), channel(from.blue, to.blue)};
}

struct Box {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
  Colour colour{};
};

/// Cells that hold places in a palette, the bottom row first.
struct Grid {
  Grid(int column_count, int row_count, std::vector<Colour> colours)
      : columns(column_count),
        rows(row_count),
        palette(std::move(colours)),
        cells(static_cast<std::size_t>(columns) * rows) {}

  std::uint8_t& at(int column, int row) { return cells[row * columns + column]; }
  [[nodiscard]] std::uint8_t at(int column, int row) const { return cells[row * columns + column]; }

  int columns;
  int rows;
  std::vector<Colour> palette;
  std::vector<std::uint8_t> cells;
};

/// A grid with its top left corner at (x, y).
struct Raster {
  int x = 0;
  int y = 0;
  int cell_width = 1;
  int cell_height = 1;
  Grid grid;
};

/// Text is monospaced: a character is this many times as wide as the font's size.
inline constexpr double character_width = 0.6;

struct Label {
  enum class Anchor { start, middle, end };

  /// The anchor, on the baseline.
  int x = 0;
  int y = 0;
  std::u32string text;
  int size = 13;
  Anchor anchor = Anchor::start;
  /// It reads from the bottom up.
  bool turned = false;
  bool bold = false;
};

/// Boxes lie under rasters, and labels on top.
struct Drawing {
  int width = 0;
  int height = 0;
  std::vector<Box> boxes{};
  std::vector<Raster> rasters{};
  std::vector<Label> labels{};
};

std::string to_png(const Drawing& drawing);
std::string to_svg(const Drawing& drawing);

}  // namespace tfun::plotting
