// Pictures of a function.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "tfun/function.h"

namespace tfun {

enum class PlotKind {
  graph,      ///< The points (x, f(x)) / 2^width in the unit square.
  reversed,   ///< The same with the bits of both reversed, so that the low bits decide the place.
  orbit,      ///< The bits of successive states.
  avalanche,  ///< How often flipping each input bit flips each output bit.
  latin,      ///< The square of a function of two words, or of f(x) + f(y).
};

enum class ImageFormat { png, svg };

/// Throws InputError for a name that it does not know.
PlotKind parse_plot_kind(std::string_view name);
std::string_view name(PlotKind kind);

struct PlotOptions {
  PlotKind kind = PlotKind::graph;
  std::optional<Width> width{};
  /// The orbit's first state.
  Integer seed = 1;
  /// The points of a graph, the steps of an orbit, or the inputs of an avalanche; 0 for a default.
  std::uint64_t count = 0;
  /// Count the avalanche over every input.
  bool exact = false;
  /// In place of the title that says what is drawn.
  std::string title{};
  Limits limits{};
};

/// The function at the width at which it is drawn: that of Function::at_finite, but 6 bits for a
/// square whose width is open.
Function plotted_function(const Function& function, const PlotOptions& options = {});

/// The bytes of the image's file.
std::string plot(const Function& function, ImageFormat format, const PlotOptions& options = {});
/// Writes the file whole or not at all. Its name ends in .png or .svg.
void plot(const Function& function, const std::filesystem::path& file,
          const PlotOptions& options = {});

}  // namespace tfun
