// Each glyph is a list of strokes with spaces between them, and a stroke is a list of points, each
// two hexadecimal digits: x from 0 to 6, and y with the baseline at 3, small letters reaching a,
// and capitals d. A point after '~' is the control point of a quadratic curve.
#include "use/plot/font.h"

#include <array>
#include <string_view>

#include "use/plot/drawing.h"

namespace tfun::plotting {
namespace {

/// From ' ' to '~'.
constexpr std::array<std::string_view, 95> ascii_glyphs{
    "",
    "3d37 3334",
    "1d1a 5d5a",
    "3d13 5d33 0a6a 0666",
    "6b~5c3c~0c0a~0838~6866~6434~1405 3e32",
    "036d 1d~0d0b~0a1a~2a2b~2d1d 56~4645~4353~6365~6656",
    "6319~0d3d~5d4a18~0705~0333~6368",
    "3d3a",
    "4e~0842",
    "2e~6822",
    "3c36 0b67 076b",
    "3b35 0868",
    "3433~3221",
    "1757",
    "3334",
    "126d",
    "3d~0d08~0333~6368~6d3d 2749",
    "1b3d33 0363",
    "0b~1d3d~6d6a~68470363",
    "0c~1d3d~6d6b~6828~6865~6333~1304",
    "535d0666",
    "6d1d08~2939~6966~6333~1304",
    "5d~0d0706~0333~6366~6939~1907",
    "0d6d23",
    "38~080b~0d3d~6d6b~6838~0805~0333~6365~6838",
    "13~63696a~6d3d~0d0a~0737~5769",
    "3334 393a",
    "393a 3433~3221",
    "6b0865",
    "0969 0666",
    "0b6805",
    "0b~1d3d~6d6b~6949~3837 3334",
    "52~0207~0c3c~6c6965~2528~2a69",
    "033d63 1656",
    "030d3d~6d6b~683808 38~6865~633303",
    "6c~5d3d~0d08~0333~5364",
    "030d2d~6d68~632303",
    "6d0d0363 0858",
    "6d0d03 0858",
    "6c~5d3d~0d08~0333~53646838",
    "0d03 6d63 0868",
    "1d5d 3d33 1353",
    "2d5d56~5323~1304",
    "0d03 6d07 2963",
    "0d0363",
    "030d376d63",
    "030d636d",
    "3d~0d08~0333~6368~6d3d",
    "030d3d~6d6a~673707",
    "3d~0d08~0333~6368~6d3d 3561",
    "030d3d~6d6a~683808 3863",
    "6c~5d3d~0d0b~0938~6765~6333~1304",
    "0d6d 3d33",
    "0d06~0333~63666d",
    "0d336d",
    "0d1339536d",
    "0d63 6d03",
    "0d386d 3833",
    "0d6d0363",
    "5e2e2252",
    "0d52",
    "1e4e4212",
    "093d69",
    "0161",
    "2d4b",
    "19~2a3a~6a6763 6737~0705~0323~5365",
    "0d03 08~1a3a~6a67~6333~1305",
    "69~5a3a~0a07~0333~5364",
    "6d63 68~5a3a~0a07~0333~5365",
    "0767~6a3a~0a07~0333~5364",
    "6d5d~3d3b33 0a6a",
    "6a63~6030~2011 68~5a3a~0a07~0333~5365",
    "0d03 08~1a3a~6a6763",
    "1a3a33 0363 3c3d",
    "1a4a42~402010 4c4d",
    "1d13 6a16 3763",
    "0d3d35~335363",
    "030a 09~3b3833 39~6b6863",
    "0a03 08~1a3a~6a6763",
    "3a~0a07~0333~6367~6a3a",
    "0a00 08~1a3a~6a67~6333~1305",
    "6a60 68~5a3a~0a07~0333~5365",
    "1a13 17~2a4a~5a69",
    "59~4a3a~0a08~0737~6665~6333~1304",
    "2d25~234363 0a6a",
    "0a06~0333~5365 6a63",
    "0a336a",
    "0a1338536a",
    "0a63 6a03",
    "0a33 6a22~2000",
    "0a6a0363",
    "5e~3e3b~3818~3835~3252",
    "3e31",
    "1e~3e3b~3858~3835~3212",
    "07~1a38~5669",
};

std::string_view glyph(char32_t character) {
  if (character >= ' ' && character <= '~') return ascii_glyphs.at(character - ' ');
  return character == U'↑' ? "333d 0a3d6a" : "131c5c5313";
}

Point glyph_point(std::string_view digits) {
  const auto value = [](char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; };
  constexpr double unit = 0.072;
  return {character_width / 2 + (value(digits[0]) - 3) * unit * 0.92,
          (value(digits[1]) - 3) * unit};
}

void add_curve(std::vector<Point>& line, Point control, Point end) {
  constexpr int pieces = 6;
  const Point start = line.back();
  for (int i = 1; i <= pieces; ++i) {
    const double t = static_cast<double>(i) / pieces;
    const auto blend = [t](double a, double b, double c) {
      return (1 - t) * (1 - t) * a + 2 * t * (1 - t) * b + t * t * c;
    };
    line.push_back({blend(start.x, control.x, end.x), blend(start.y, control.y, end.y)});
  }
}

}  // namespace

std::vector<std::vector<Point>> strokes(char32_t character) {
  std::vector<std::vector<Point>> lines(1);
  for (std::string_view rest = glyph(character); !rest.empty();) {
    if (rest.front() == ' ') {
      lines.emplace_back();
      rest.remove_prefix(1);
    } else if (rest.front() == '~') {
      add_curve(lines.back(), glyph_point(rest.substr(1)), glyph_point(rest.substr(3)));
      rest.remove_prefix(5);
    } else {
      lines.back().push_back(glyph_point(rest));
      rest.remove_prefix(2);
    }
  }
  return lines;
}

}  // namespace tfun::plotting
