// Layout. Cells are whole pixels, so that no pattern in a picture comes from resampling.
#include "use/plot/chart.h"

#include <algorithm>
#include <bit>
#include <string_view>

namespace tfun::plotting {
namespace {

constexpr int margin = 16;
constexpr int text_size = 13;
constexpr int title_size = 16;
constexpr int line_height = 19;
constexpr int tick_length = 5;
constexpr int gap = 8;
constexpr int legend_width = 16;
constexpr int most_note_lines = 3;
/// The size that a square grid is enlarged to, and the width that a long one is.
constexpr int square_side = 512;
constexpr int long_side = 768;
constexpr Colour frame_colour{110, 119, 129};
constexpr char32_t replacement_character = 0xfffd;

/// Takes one character off the front of `rest`.
char32_t take_character(std::string_view& rest) {
  const auto lead = static_cast<std::uint8_t>(rest.front());
  rest.remove_prefix(1);
  const int ones = std::countl_one(lead);
  char32_t code = lead & (0x7fU >> ones);
  for (int i = 1; i < ones; ++i) {
    if (rest.empty() || (rest.front() & 0xc0) != 0x80) return replacement_character;
    code = code << 6 | (rest.front() & 0x3f);
    rest.remove_prefix(1);
  }
  if (code == '\n' || code == '\t') return ' ';
  const bool allowed_in_xml = (code >= ' ' && code < 0xd800) || (code >= 0xe000 && code < 0xfffe) ||
                              (code >= 0x10000 && code < 0x110000);
  return allowed_in_xml && ones != 1 && ones <= 4 ? code : replacement_character;
}

std::u32string characters(std::string_view text) {
  std::u32string result;
  while (!text.empty()) result += take_character(text);
  return result;
}

int text_width(std::size_t length) {
  return static_cast<int>(std::ceil(static_cast<double>(length) * text_size * character_width));
}

int widest_tick(const Axis& axis) {
  std::size_t longest = 0;
  for (const Tick& tick : axis.ticks) longest = std::max(longest, tick.text.size());
  return text_width(longest);
}

/// The room that a vertical axis takes beside its frame.
int axis_room(const Axis& axis) { return tick_length + widest_tick(axis) + 2 * gap + text_size; }

/// Adds `text` below `y`, and returns the last baseline.
int add_paragraph(Drawing& drawing, std::string_view text, int y, bool is_title) {
  const int size = is_title ? title_size : text_size;
  const auto room =
      static_cast<std::size_t>((drawing.width - 2 * margin) / (size * character_width));
  std::u32string rest = characters(text);
  for (int line = 1; !rest.empty(); ++line) {
    if (line == most_note_lines && rest.size() > room) rest = rest.substr(0, room - 3) + U"...";
    std::size_t end = rest.size() <= room ? rest.size() : rest.rfind(' ', room);
    if (end == std::u32string::npos || end == 0) end = room;
    y += line_height;
    drawing.labels.push_back(
        {.x = margin, .y = y, .text = rest.substr(0, end), .size = size, .bold = is_title});
    rest.erase(0, rest.find_first_not_of(' ', end));
  }
  return y;
}

/// Returns the area inside the frame.
Box add_framed(Drawing& drawing, Raster raster) {
  const Box area{raster.x, raster.y, raster.grid.columns * raster.cell_width,
                 raster.grid.rows * raster.cell_height};
  drawing.boxes.push_back({area.x - 1, area.y - 1, area.width + 2, area.height + 2, frame_colour});
  drawing.rasters.push_back(std::move(raster));
  return area;
}

/// Returns the baseline of its label.
int add_bottom_axis(Drawing& drawing, const Axis& axis, const Box& area) {
  const int edge = area.y + area.height;
  const int baseline = edge + tick_length + text_size + 3;
  for (const Tick& tick : axis.ticks) {
    const int x = area.x - 1 + static_cast<int>(std::lround(tick.place * (area.width + 1)));
    drawing.boxes.push_back({x, edge, 1, tick_length, frame_colour});
    drawing.labels.push_back(
        {x, baseline, characters(tick.text), text_size, Label::Anchor::middle});
  }
  drawing.labels.push_back({area.x + area.width / 2, baseline + line_height + 2,
                            characters(axis.label), text_size, Label::Anchor::middle});
  return drawing.labels.back().y;
}

enum class Side { left, right };

void add_side_axis(Drawing& drawing, const Axis& axis, const Box& area, Side side) {
  const bool left = side == Side::left;
  const int edge = left ? area.x : area.x + area.width;
  const int outwards = left ? -1 : 1;
  for (const Tick& tick : axis.ticks) {
    const int y =
        area.y + area.height - static_cast<int>(std::lround(tick.place * (area.height + 1)));
    drawing.boxes.push_back({left ? edge - tick_length : edge, y, tick_length, 1, frame_colour});
    drawing.labels.push_back({edge + outwards * (tick_length + gap / 2), y + 5,
                              characters(tick.text), text_size,
                              left ? Label::Anchor::end : Label::Anchor::start});
  }
  drawing.labels.push_back({edge + outwards * axis_room(axis) + (left ? text_size : -3),
                            area.y + area.height / 2, characters(axis.label), text_size,
                            Label::Anchor::middle, true});
}

void add_legend(Drawing& drawing, const Chart& chart, const Box& area) {
  const int entries = static_cast<int>(chart.grid.palette.size());
  Grid bar(1, entries, chart.grid.palette);
  for (int i = 0; i < entries; ++i) bar.at(0, i) = static_cast<std::uint8_t>(i);
  const int cell = std::clamp(area.height / entries, 1, 24);
  const int top = area.y + (area.height - cell * entries) / 2;
  const Box placed =
      add_framed(drawing, {area.x + area.width + margin, top, legend_width, cell, std::move(bar)});
  add_side_axis(drawing, *chart.legend, placed, Side::right);
}

}  // namespace

Drawing lay_out(const Chart& chart) {
  const Grid& grid = chart.grid;
  const bool is_long = grid.columns > grid.rows;
  const int cell_width = std::max(1, (is_long ? long_side : square_side) / grid.columns);
  const int cell_height = std::clamp(cell_width, (square_side / 4 + grid.rows - 1) / grid.rows,
                                     std::max(1, square_side / grid.rows));
  const int left = margin + axis_room(chart.y);
  const int right = chart.legend ? margin + legend_width + axis_room(*chart.legend) : gap;

  Drawing drawing{.width = left + grid.columns * cell_width + right + margin};
  int y = add_paragraph(drawing, chart.title, margin / 2, true) + 3;
  for (const std::string& note : chart.notes) y = add_paragraph(drawing, note, y, false);
  const Box area = add_framed(drawing, {left, y + margin + 2, cell_width, cell_height, grid});
  add_side_axis(drawing, chart.y, area, Side::left);
  if (chart.legend) add_legend(drawing, chart, area);
  drawing.height = add_bottom_axis(drawing, chart.x, area) + margin;
  return drawing;
}

}  // namespace tfun::plotting
