// What each kind of picture shows.
#include "tfun/plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "core/evaluator.h"
#include "core/split_mix.h"
#include "tfun/file.h"
#include "tfun/latin.h"
#include "use/analyze/avalanche.h"
#include "use/analyze/cost.h"
#include "use/analyze/orbit.h"
#include "use/limits_within.h"
#include "use/plot/chart.h"
#include "use/requirements.h"

namespace tfun {
namespace plotting {
namespace {

constexpr std::array<std::string_view, 5> kind_names{"graph", "reversed", "orbit", "avalanche",
                                                     "latin"};
constexpr Colour dark_blue{23, 66, 126};
constexpr Colour pale_blue{238, 243, 249};

/// A graph has 2^9 cells a side.
constexpr Width graph_bits = 9;
constexpr std::uint64_t default_points = 1 << 16;
constexpr std::uint64_t default_steps = 128;
constexpr std::uint64_t most_steps = 4096;
constexpr Width most_orbit_bits = 256;
constexpr Width most_latin_bits = 8;
constexpr Width default_latin_bits = 6;

/// So many colours, evenly spaced along the stops.
std::vector<Colour> gradient(const std::vector<Colour>& stops, int count) {
  std::vector<Colour> colours;
  for (int i = 0; i < count; ++i) {
    const double place = static_cast<double>(i * (stops.size() - 1)) / (count - 1);
    const std::size_t stop = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    colours.push_back(mix(stops[stop], stops[stop + 1], place - static_cast<double>(stop)));
  }
  return colours;
}

/// Numbers at most `most` of the cells, at the multiples of a power of two.
Axis cell_axis(std::string label, int cells, int most = 8) {
  Axis axis{std::move(label), {}};
  const auto spacing = static_cast<int>(std::bit_ceil(static_cast<unsigned>(cells - 1) / most + 1));
  for (int cell = 0; cell < cells; cell += spacing) {
    axis.ticks.push_back({(cell + 0.5) / cells, std::to_string(cell)});
  }
  return axis;
}

/// From `low` to `high`, in quarters.
Axis range_axis(std::string label, double low, double high) {
  Axis axis{std::move(label), {}};
  for (int quarter = 0; quarter <= 4; ++quarter) {
    const double place = quarter / 4.0;
    axis.ticks.push_back({place, fmt::format("{:.9g}", low + place * (high - low))});
  }
  return axis;
}

std::string reading_note(const Function& f) {
  return fmt::format("{} bit{}: {}", f.width(), f.width() == 1 ? "" : "s", f.read_as());
}

/// Makes each point of a sparse graph a dot that can be seen.
void enlarge_dots(Grid& grid) {
  const auto points = std::count(grid.cells.begin(), grid.cells.end(), 1);
  if (grid.rows < 256 || points > 4096) return;
  const Grid centres = grid;
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      if (centres.at(column, row) == 0) continue;
      for (int y = std::max(row - 1, 0); y < std::min(row + 2, grid.rows); ++y) {
        for (int x = std::max(column - 1, 0); x < std::min(column + 2, grid.columns); ++x) {
          grid.at(x, y) = 1;
        }
      }
    }
  }
}

Chart graph_chart(const Function& f, const PlotOptions& options, const Budget& budget) {
  const Program& program = f.one_word("a graph");
  const bool reversed = options.kind == PlotKind::reversed;
  const Width shown = std::min(program.width, graph_bits);
  const auto cell = [&](const Integer& word, Width bits) {
    int place = 0;
    for (Width i = 0; i < shown; ++i) {
      place = 2 * place + (i < bits && bit_at(word, reversed ? i : bits - 1 - i) ? 1 : 0);
    }
    return place;
  };
  std::uint64_t count = options.count;
  if (count == 0)
    count = analysis::affordable(1e9, analysis::serial_cost(program), 256, default_points);
  const bool whole = power_of_two(program.width) <= count;
  if (whole) count = std::uint64_t{1} << program.width;

  const Width output_bits = analysis::output_bits(program);
  Grid grid(1 << shown, 1 << shown, {paper, dark_blue});
  Evaluator evaluate(program);
  SplitMix random(0);
  for (std::uint64_t i = 0; i < count; ++i) {
    budget.enforce("drawing the graph");
    const Integer x = whole ? Integer(i) : random_integer(random, program.width);
    grid.at(cell(x, program.width), cell(evaluate(x), output_bits)) = 1;
  }
  enlarge_dots(grid);
  const auto axis = [&](std::string_view word, Width bits) {
    return range_axis(fmt::format("{}{} / 2^{}", reversed ? "reversed " : "", word, bits), 0, 1);
  };
  return {reversed ? "Graph, with the bits reversed" : "Graph in the unit square",
          {reading_note(f), whole ? "every input" : fmt::format("{} random inputs", count)},
          axis(f.inputs().front(), program.width),
          axis(fmt::format("f({})", f.inputs().front()), output_bits),
          std::move(grid)};
}

Chart orbit_chart(const Function& f, const PlotOptions& options, const Budget& budget) {
  const Program& program = f.one_word("an orbit");
  if (options.count > most_steps) {
    throw InputError(fmt::format("--count: at most {} steps can be drawn", most_steps));
  }
  const auto steps = static_cast<int>(options.count != 0 ? options.count : default_steps);
  const auto bits = static_cast<int>(std::min(program.width, most_orbit_bits));
  const analysis::Orbit orbit(program, options.seed, steps, budget);
  budget.enforce("walking the orbit");
  Grid grid(steps, bits, {pale_blue, dark_blue});
  for (int step = 0; step < steps; ++step) {
    for (int bit = 0; bit < bits; ++bit) grid.at(step, bit) = orbit.bit(step, bit) ? 1 : 0;
  }
  return {"The bits of the orbit from " + to_hex(low_bits(options.seed, program.width)),
          {reading_note(f)},
          cell_axis("step", steps),
          cell_axis("bit", bits),
          std::move(grid),
          cell_axis("value", 2)};
}

/// The least of 1, 2, 3 and 5 times a power of ten that is not below `value`, from 1e-6 to 0.5.
double round_reach(double value) {
  for (int exponent = -6; exponent < 0; ++exponent) {
    for (const int digit : {1, 2, 3, 5}) {
      if (const double reach = digit * std::pow(10, exponent); reach >= value) return reach;
    }
  }
  return 0.5;
}

std::string avalanche_note(const Avalanche& result) {
  if (result.bias.evidence != Evidence::sampled) {
    return fmt::format("bias {:.4g}, from every input", result.bias.value);
  }
  return fmt::format("bias {:.5g} to {:.5g}, from {} inputs; noise in a cell {:.2g}",
                     result.bias.low, result.bias.high, result.inputs,
                     result.noise_floor / result.scale / 2);
}

Chart avalanche_chart(const Function& f, const PlotOptions& options, const Budget& budget) {
  constexpr int shades = 63;
  const Avalanche result = analysis::avalanche(
      f.one_word("the avalanche"), {.exact = options.exact, .samples = options.count}, budget);
  const double reach =
      round_reach(std::abs(result.matrix[result.worst_input_bit][result.worst_output_bit] - 0.5));
  Grid grid(static_cast<int>(result.matrix.front().size()), static_cast<int>(result.matrix.size()),
            gradient({dark_blue, {96, 160, 210}, {247, 247, 247}, {235, 140, 100}, {160, 24, 40}},
                     shades));
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      const double place = (result.matrix[row][column] - 0.5) / reach / 2 + 0.5;
      grid.at(column, row) = std::clamp(static_cast<int>(place * shades), 0, shades - 1);
    }
  }
  return {"Avalanche",
          {reading_note(f), avalanche_note(result)},
          cell_axis("output bit", grid.columns),
          cell_axis("flipped input bit", grid.rows),
          grid,
          range_axis("share of inputs at which it flips", 0.5 - reach, 0.5 + reach)};
}

Chart latin_chart(const Function& f, const Budget& budget) {
  const bool one_word = f.inputs().size() == 1 && f.parameters().empty();
  const Function square = one_word ? square_of(f, f) : as_square(f);
  require_no_parameters(square.written(), "a square");
  const Width width = square.width();
  const Width shown = std::min(width, most_latin_bits);
  const int order = 1 << shown;
  Grid grid(order, order,
            gradient({{52, 16, 92}, {56, 92, 148}, {32, 148, 140}, {112, 204, 88}, {252, 232, 48}},
                     order));
  Evaluator entry(square.program());
  for (int row = 0; row < order; ++row) {
    budget.enforce("drawing the square");
    for (int column = 0; column < order; ++column) {
      const std::array<Integer, 2> cell{row, column};
      grid.at(column, order - 1 - row) = low64(entry.words(cell).front()) % order;
    }
  }
  // The first row is on top, as in a table.
  Axis rows = cell_axis("row", order);
  for (Tick& tick : rows.ticks) tick.place = 1 - tick.place;
  const Finding latin = check_latin(square, {.limits = limits_within(budget.slice(1))});
  Chart chart{latin.proved()    ? "Latin square"
              : latin.refuted() ? "A square that is not Latin"
                                : "A square, not proved to be Latin",
              {reading_note(square)},
              cell_axis("column", order),
              std::move(rows),
              std::move(grid),
              cell_axis(shown == width ? "entry" : fmt::format("entry mod {}", order), order)};
  if (shown < width) chart.notes.push_back(fmt::format("the first {} rows and columns", order));
  return chart;
}

Chart make_chart(const Function& function, const PlotOptions& options) {
  const Budget budget(options.limits,
                      options.exact ? Budget::Work::long_by_name : Budget::Work::ordinary);
  const Function f = plotted_function(function, options);
  switch (options.kind) {
    case PlotKind::orbit: return orbit_chart(f, options, budget);
    case PlotKind::avalanche: return avalanche_chart(f, options, budget);
    case PlotKind::latin: return latin_chart(f, budget);
    default: return graph_chart(f, options, budget);
  }
}

}  // namespace
}  // namespace plotting

std::string_view name(PlotKind kind) {
  return plotting::kind_names.at(static_cast<std::size_t>(kind));
}

PlotKind parse_plot_kind(std::string_view name) {
  const auto& names = plotting::kind_names;
  const auto* found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError(fmt::format(
        "'{}' is not a kind of picture: give graph, reversed, orbit, avalanche or latin", name));
  }
  return static_cast<PlotKind>(found - names.begin());
}

Function plotted_function(const Function& function, const PlotOptions& options) {
  const Function f = function.at(options.width);
  const bool open_square = options.kind == PlotKind::latin && f.width() == all_widths;
  return open_square ? f.at(plotting::default_latin_bits) : f.at_finite();
}

std::string plot(const Function& function, ImageFormat format, const PlotOptions& options) {
  if (options.exact && options.kind != PlotKind::avalanche) {
    throw InputError("--exact is for --kind avalanche");
  }
  plotting::Chart chart = plotting::make_chart(function, options);
  if (!options.title.empty()) chart.title = options.title;
  const plotting::Drawing drawing = plotting::lay_out(chart);
  return format == ImageFormat::png ? plotting::to_png(drawing) : plotting::to_svg(drawing);
}

void plot(const Function& function, const std::filesystem::path& file, const PlotOptions& options) {
  std::string extension = file.extension();
  std::transform(extension.begin(), extension.end(), extension.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  if (extension != ".png" && extension != ".svg") {
    throw InputError(fmt::format("the name '{}' must end in .png or .svg", file.string()));
  }
  write_file(file,
             plot(function, extension == ".png" ? ImageFormat::png : ImageFormat::svg, options));
}

}  // namespace tfun
