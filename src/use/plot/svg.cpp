// SVG. A raster is one path for each colour, of horizontal strokes a cell high, which keeps the
// file small and its edges sharp at any zoom.
#include <fmt/core.h>

#include <array>

#include "use/plot/drawing.h"

namespace tfun::plotting {
namespace {

std::string svg_colour(Colour colour) {
  return fmt::format("#{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue);
}

/// Whatever could be markup, and whatever is not ASCII, becomes a character reference.
std::string svg_text(const std::u32string& text) {
  std::string escaped;
  for (const char32_t c : text) {
    if (c > '~' || c == '<' || c == '>' || c == '&') {
      escaped += fmt::format("&#{};", static_cast<std::uint32_t>(c));
    } else {
      escaped += static_cast<char>(c);
    }
  }
  return escaped;
}

std::string svg_box(const Box& box) {
  return fmt::format("<rect x='{}' y='{}' width='{}' height='{}' fill='{}'/>\n", box.x, box.y,
                     box.width, box.height, svg_colour(box.colour));
}

std::string svg_raster(const Raster& raster) {
  struct Pen {
    std::string path;
    int column = 0;
    int line = 0;
  };
  const Grid& grid = raster.grid;
  std::vector<Pen> pens(grid.palette.size());
  for (int line = 0; line < grid.rows; ++line) {
    const int row = grid.rows - 1 - line;
    for (int start = 0, end = 0; start < grid.columns; start = end) {
      const std::uint8_t colour = grid.at(start, row);
      while (end < grid.columns && grid.at(end, row) == colour) ++end;
      if (colour == 0) continue;
      Pen& pen = pens[colour];
      pen.path += fmt::format("m{} {}h{}", start - pen.column, line - pen.line, end - start);
      pen.column = end;
      pen.line = line;
    }
  }
  std::string svg = fmt::format("<g transform='translate({} {}) scale({} {})' fill='none'>\n",
                                raster.x, raster.y, raster.cell_width, raster.cell_height);
  svg += svg_box({0, 0, grid.columns, grid.rows, grid.palette.front()});
  for (std::size_t colour = 0; colour < pens.size(); ++colour) {
    if (pens[colour].path.empty()) continue;
    svg += fmt::format("<path stroke='{}' d='M0 .5{}'/>\n", svg_colour(grid.palette[colour]),
                       pens[colour].path);
  }
  return svg + "</g>\n";
}

std::string svg_label(const Label& label) {
  static constexpr std::array<const char*, 3> anchors{"start", "middle", "end"};
  return fmt::format(
      "<text x='{}' y='{}' font-size='{}' text-anchor='{}'{}{}>{}</text>\n", label.x, label.y,
      label.size, anchors.at(static_cast<std::size_t>(label.anchor)),
      label.turned ? fmt::format(" transform='rotate(-90 {} {})'", label.x, label.y) : "",
      label.bold ? " font-weight='bold'" : "", svg_text(label.text));
}

}  // namespace

std::string to_svg(const Drawing& drawing) {
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
      "shape-rendering='crispEdges' font-family='DejaVu Sans Mono, Menlo, Consolas, monospace' "
      "fill='{2}'>\n",
      drawing.width, drawing.height, svg_colour(ink));
  svg += svg_box({0, 0, drawing.width, drawing.height, paper});
  for (const Box& box : drawing.boxes) svg += svg_box(box);
  for (const Raster& raster : drawing.rasters) svg += svg_raster(raster);
  for (const Label& label : drawing.labels) svg += svg_label(label);
  return svg + "</svg>\n";
}

}  // namespace tfun::plotting
