// jump, distance, stream, the engine behind NumPy's generators, and padic.
#include <variant>

#include "bind.h"
#include "tfun/engine.h"
#include "tfun/jump.h"
#include "tfun/padic.h"
#include "tfun/stream.h"

namespace tfun::python {
namespace {

/// The layout of NumPy's bitgen_t, which is part of its stable interface.
struct NumpySource {
  void* state;
  std::uint64_t (*next_uint64)(void*);
  std::uint32_t (*next_uint32)(void*);
  double (*next_double)(void*);
  std::uint64_t (*next_raw)(void*);
};

/// No half of a value is kept between calls, so the engine's state is the whole state.
template <class Word>
NumpySource source_of(Engine<Word>& engine) {
  constexpr int bits = std::numeric_limits<Word>::digits;
  static constexpr auto raw = [](void* state) -> std::uint64_t {
    return (*static_cast<Engine<Word>*>(state))();
  };
  static constexpr auto wide = [](void* state) {
    const std::uint64_t first = raw(state);
    return bits == 64 ? first : first << 32 | raw(state);
  };
  // The high bits are a T-function's best.
  return {&engine, wide,
          [](void* state) { return static_cast<std::uint32_t>(raw(state) >> (bits - 32)); },
          [](void* state) { return static_cast<double>(wide(state) >> 11) * 0x1p-53; }, raw};
}

class AnyEngine {
 public:
  AnyEngine(const Function& f, std::uint64_t seed, Width bits, const EngineOptions& options)
      : engine_(bits == 32 ? Either(Engine<std::uint32_t>(f, seed, options))
                           : Either(Engine<std::uint64_t>(f, seed, options))) {}

  void attach(const nb::capsule& capsule) {
    *static_cast<NumpySource*>(capsule.data("BitGenerator")) =
        std::visit([](auto& engine) { return source_of(engine); }, engine_);
  }
  [[nodiscard]] std::uint64_t state() const {
    return std::visit([](const auto& engine) { return engine.state(); }, engine_);
  }
  void seed(std::uint64_t state) {
    std::visit([&](auto& engine) { engine.seed(state); }, engine_);
  }

 private:
  using Either = std::variant<Engine<std::uint32_t>, Engine<std::uint64_t>>;
  Either engine_;
};

void bind_jumper(nb::module_& module) {
  module.def(
      "jumper",
      [](const Function& f, const Limits& limits) { return Jumper(f, {.limits = limits}); },
      without_gil);
  nb::class_<Jumper>(module, "Jumper")
      .def("method", &Jumper::method, without_gil)
      .def(
          "jump", [](const Jumper& j, const Words& x, const Integer& n) { return j.jump(x, n); },
          without_gil)
      .def(
          "distance",
          [](const Jumper& j, const Words& x, const Words& y) { return j.distance(x, y); },
          without_gil)
      .def(
          "period", [](const Jumper& j, const Words& x) { return j.period(x); }, without_gil);
}

void bind_streams(nb::module_& module) {
  module.def(
      "stream",
      [](const Function& f, const Words& seed, const std::optional<Function>& output,
         std::optional<Width> bits, const Limits& limits) {
        return Stream(f, seed, {.output = output, .output_bits = bits, .limits = limits});
      },
      nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), without_gil);
  nb::class_<Stream>(module, "Stream")
      .def("value_bits", &Stream::value_bits)
      .def("warnings", &Stream::warnings, without_gil)
      .def("next", &Stream::next, without_gil)
      .def(
          "fill",
          [](Stream& stream, const Output& out) {
            if (out.itemsize() == 1) return stream.fill(as_writable_bytes(span_of<uint8_t>(out)));
            if (out.itemsize() == 4) return stream.fill(span_of<std::uint32_t>(out));
            stream.fill(span_of<std::uint64_t>(out));
          },
          without_gil);
  module.def(
      "engine",
      [](const Function& f, std::uint64_t seed, Width bits, const std::optional<Function>& output) {
        return AnyEngine(f, seed, bits, {.output = output});
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  nb::class_<AnyEngine>(module, "Engine")
      .def("attach", &AnyEngine::attach)
      .def("state", &AnyEngine::state)
      .def("seed", &AnyEngine::seed);
}

}  // namespace

void bind_generators(nb::module_& module) {
  bind_jumper(module);
  bind_streams(module);
  module.def("padic", [](const Integer& numerator, const Integer& denominator, Width count,
                         const Integer& prime) {
    const Rational value(numerator, denominator);
    return std::pair(valuation(value, prime), padic_digits(value, count, prime));
  });
}

}  // namespace tfun::python
