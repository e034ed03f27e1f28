#include "tfun/plot.h"

#include <gmock/gmock.h>
#include <png.h>

#include <set>

#include "support/process.h"
#include "tfun/file.h"
#include "use/plot/chart.h"
#include "use/plot/font.h"

namespace tfun::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Plot, PngHasEachCellWhereTheLayoutPutsIt) {
  plotting::Grid grid(3, 2, {{10, 20, 30}, {200, 100, 0}});
  grid.at(2, 0) = 1;
  const plotting::Drawing drawing = plotting::lay_out({"title", {}, {}, {}, grid});
  const std::string bytes = plotting::to_png(drawing);

  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  ASSERT_TRUE(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  image.format = PNG_FORMAT_RGB;
  std::vector<plotting::Colour> pixels(image.width * image.height);
  ASSERT_TRUE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));
  const plotting::Raster& raster = drawing.rasters.front();
  const std::size_t zoom = image.width / drawing.width;
  const auto red = [&](int column, int line) {
    return pixels[(raster.y + line * raster.cell_height) * zoom * image.width +
                  (raster.x + column * raster.cell_width) * zoom]
        .red;
  };
  EXPECT_EQ(red(2, 1), 200);
  EXPECT_EQ(red(2, 0), 10);
  EXPECT_EQ(red(1, 1), 10);
}

TEST(Plot, PicturesShowTheFunctionsValues) {
  const Function f = Function::parse("x + 1", {.width = 2});
  // From the top line down: 2 -> 3, 1 -> 2, 0 -> 1, 3 -> 0.
  EXPECT_THAT(plot(f, ImageFormat::svg), HasSubstr("M0 .5m2 0h1m-2 1h1m-2 1h1m2 1h1'"));
  // Reversed: 1 -> 3, 3 -> 0, 0 -> 2, 2 -> 1.
  EXPECT_THAT(plot(f, ImageFormat::svg, {.kind = PlotKind::reversed}),
              HasSubstr("M0 .5m1 0h1m-2 1h1m1 1h1m0 1h1'"));
  // The states 1, 2, 3, 0: bit 1, and then bit 0.
  EXPECT_THAT(plot(f, ImageFormat::svg, {.kind = PlotKind::orbit, .count = 4}),
              HasSubstr("M0 .5m1 0h2m-3 1h1m1 0h1'"));
}

TEST(Plot, ASquareSaysWhetherItIsLatin) {
  const auto square = [](std::string_view text) {
    return plot(Function::parse(text), ImageFormat::svg, {.kind = PlotKind::latin, .width = 3});
  };
  EXPECT_THAT(square("(x, y) -> x + y + 2*x*y"), HasSubstr(">Latin square<"));
  EXPECT_THAT(square("3*x"), HasSubstr(">Latin square<"));
  EXPECT_THAT(square("x * y"), HasSubstr("not Latin"));
}

TEST(Plot, UsersTextStaysText) {
  const std::string svg = plot(Function::parse("x & x << 1", {.width = 4}), ImageFormat::svg,
                               {.title = "</text><b> é \xff\x01"});
  EXPECT_THAT(svg, HasSubstr("&#60;/text&#62;&#60;b&#62; &#233; &#65533;&#65533;"));
  EXPECT_THAT(svg, Not(HasSubstr("<<")));
}

TEST(Plot, EveryVisibleCharacterHasStrokesOfItsOwn) {
  std::set<std::vector<double>> shapes;
  for (char32_t c = '!'; c <= '~' + 1; ++c) {
    std::vector<double> shape;
    for (const auto& line : plotting::strokes(c)) {
      EXPECT_GE(line.size(), 2U);
      for (const plotting::Point point : line) shape.insert(shape.end(), {point.x, point.y});
    }
    EXPECT_TRUE(shapes.insert(shape).second) << static_cast<char>(c);
  }
}

TEST(Plot, EveryKindIsDrawnAtTheLeastWidthAndAWideOne) {
  const Function f = Function::parse("x + (x*x | 5)");
  for (const char* kind : {"graph", "reversed", "orbit", "avalanche", "latin"}) {
    for (const Width width : {1, 65}) {
      EXPECT_THAT(
          plot(f, ImageFormat::svg, {.kind = parse_plot_kind(kind), .width = width, .count = 40}),
          HasSubstr(std::to_string(width) + " bit"));
    }
  }
}

TEST(Plot, AFailureLeavesTheFileAlone) {
  const Scratch folder;
  const std::string file = folder.write("old.png", "old");
  EXPECT_THROW(plot(Function::parse("x + C"), file), InputError);
  EXPECT_EQ(read_file(file), "old");
  EXPECT_THROW(plot(Function::parse("x"), folder.path("picture.jpg")), InputError);
  plot(Function::parse("x", {.width = 3}), file);
  EXPECT_EQ(read_file(file).substr(1, 3), "PNG");
}

}  // namespace
}  // namespace tfun::test
