// PNG, at twice the drawing's size so that small text stays legible. A pixel's share of ink is read
// from its distance to the nearest stroke, which smooths the edges without oversampling.
#include <png.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "use/plot/drawing.h"
#include "use/plot/font.h"

namespace tfun::plotting {
namespace {

constexpr int png_zoom = 2;

double distance_to_segment(Point p, Point a, Point b) {
  const Point along{b.x - a.x, b.y - a.y};
  const double length = std::max(along.x * along.x + along.y * along.y, 1e-9);
  const double t = std::clamp(((p.x - a.x) * along.x + (p.y - a.y) * along.y) / length, 0.0, 1.0);
  return std::hypot(p.x - a.x - t * along.x, p.y - a.y - t * along.y);
}

class Canvas {
 public:
  Canvas(int width, int height)
      : width_(width * png_zoom),
        height_(height * png_zoom),
        pixels_(static_cast<std::size_t>(width_) * height_, paper) {}

  void draw(const Box& box) {
    for (int y = box.y * png_zoom; y < (box.y + box.height) * png_zoom; ++y) {
      std::fill_n(&pixel(box.x * png_zoom, y), box.width * png_zoom, box.colour);
    }
  }

  void draw(const Raster& raster) {
    const Grid& grid = raster.grid;
    for (int row = 0; row < grid.rows; ++row) {
      for (int column = 0; column < grid.columns; ++column) {
        draw(Box{raster.x + column * raster.cell_width,
                 raster.y + (grid.rows - 1 - row) * raster.cell_height, raster.cell_width,
                 raster.cell_height, grid.palette[grid.at(column, row)]});
      }
    }
  }

  void draw(const Label& label) {
    const double size = label.size * png_zoom;
    const double radius = size * (label.bold ? 0.062 : 0.04);
    const double length = static_cast<double>(label.text.size()) * character_width;
    double offset = -length * static_cast<int>(label.anchor) / 2;
    const auto place = [&](Point p) {
      const Point from_anchor =
          label.turned ? Point{-p.y, -offset - p.x} : Point{offset + p.x, -p.y};
      return Point{label.x * png_zoom + size * from_anchor.x,
                   label.y * png_zoom + size * from_anchor.y};
    };
    for (const char32_t character : label.text) {
      for (const std::vector<Point>& line : strokes(character)) {
        for (std::size_t i = 1; i < line.size(); ++i) {
          stroke(place(line[i - 1]), place(line[i]), radius);
        }
      }
      offset += character_width;
    }
  }

  [[nodiscard]] std::string encode() const {
    static_assert(sizeof(Colour) == 3, "libpng reads the pixels as bytes");
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width_;
    image.height = height_;
    image.format = PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0, nullptr) ==
        0) {
      throw std::runtime_error(std::string("libpng: ") + image.message);
    }
    bytes.resize(size);
    return bytes;
  }

 private:
  Colour& pixel(int x, int y) { return pixels_[static_cast<std::size_t>(y) * width_ + x]; }

  /// Text lies on bare paper, so where strokes meet the darker one wins.
  void stroke(Point a, Point b, double radius) {
    const auto first = [&](double u, double v) {
      return std::max(0, static_cast<int>(std::min(u, v) - radius - 1));
    };
    const auto last = [&](double u, double v, int size) {
      return std::min(size - 1, static_cast<int>(std::max(u, v) + radius + 1));
    };
    for (int y = first(a.y, b.y); y <= last(a.y, b.y, height_); ++y) {
      for (int x = first(a.x, b.x); x <= last(a.x, b.x, width_); ++x) {
        const double share =
            std::clamp(radius + 0.5 - distance_to_segment({x + 0.5, y + 0.5}, a, b), 0.0, 1.0);
        const Colour inked = mix(paper, ink, share);
        if (inked.red < pixel(x, y).red) pixel(x, y) = inked;
      }
    }
  }

  int width_;
  int height_;
  std::vector<Colour> pixels_;
};

}  // namespace

std::string to_png(const Drawing& drawing) {
  Canvas canvas(drawing.width, drawing.height);
  for (const Box& box : drawing.boxes) canvas.draw(box);
  for (const Raster& raster : drawing.rasters) canvas.draw(raster);
  for (const Label& label : drawing.labels) canvas.draw(label);
  return canvas.encode();
}

}  // namespace tfun::plotting
