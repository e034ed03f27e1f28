// The private module tfun._core hands the C++ interface to the package in python/tfun, which gives
// it names, defaults and types. Choices come in as the command's words, and results go out as the
// dataclasses of tfun._results.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <span>
#include <type_traits>

#include "tfun/check.h"

namespace tfun::python {

namespace nb = nanobind;

bool read_integer(nb::handle source, Integer& value) noexcept;
nb::handle make_integer(const Integer& value) noexcept;

}  // namespace tfun::python

template <>
struct nanobind::detail::type_caster<tfun::Integer> {
  NB_TYPE_CASTER(tfun::Integer, const_name("int"))

  bool from_python(handle source, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    return tfun::python::read_integer(source, value);
  }
  static handle from_cpp(const tfun::Integer& integer, rv_policy /*policy*/,
                         cleanup_list* /*cleanup*/) noexcept {
    return tfun::python::make_integer(integer);
  }
};

namespace tfun::python {

using Words = std::vector<Integer>;
using Text = std::string_view;

/// While one lives, the GIL is released, and Ctrl-C makes interrupt_requested() true.
class Unlocked {
 public:
  Unlocked();
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked();

 private:
  PyThreadState* thread_;
};

bool interrupt_requested();

/// For a binding that neither takes a Python object by value nor makes one.
inline constexpr nb::call_guard<Unlocked> without_gil{};

template <class Work>
auto unlocked(const Work& work) {
  const Unlocked guard;
  return work();
}

/// Specialised for each struct that becomes a dataclass.
template <class Value>
nb::object to_python(const Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    return nb::cast(name(value));
  } else {
    return nb::cast(value);
  }
}

template <class Value>
nb::object to_python(const std::optional<Value>& value) {
  return value ? to_python(*value) : nb::none();
}

template <class Value>
nb::object to_python(const std::vector<Value>& values) {
  nb::list list;
  for (const Value& value : values) list.append(to_python(value));
  return list;
}

template <>
nb::object to_python(const Verdict& value);
template <>
nb::object to_python(const Property& value);
template <>
nb::object to_python(const Finding& value);

/// `Record()("x", x)("y", y).as("Point")` is `tfun._results.Point(x=x, y=y)`.
class Record {
 public:
  template <class Value>
  Record& operator()(const char* field, const Value& value) {
    return set(field, to_python(value));
  }
  nb::object as(const char* type) const;

 private:
  Record& set(const char* field, const nb::object& value);
  nb::dict fields_;
};

Record finding_fields(const Finding& finding);
nb::object report_of(const Function& function, const Report& report);

inline Text text_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes bytes_of(Text text) { return nb::bytes(text.data(), text.size()); }

using Input = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;

/// The array's own memory. Throws InputError unless it holds words of this type.
template <class Word, class Array>
std::span<Word> span_of(const Array& array) {
  if (array.dtype() != nb::dtype<std::remove_const_t<Word>>()) {
    throw InputError("the arrays must all hold uint32, or all uint64");
  }
  return {static_cast<Word*>(array.data()), array.size()};
}

/// For Function, Inverse and Table.
template <class Map, class... Rest>
void evaluate(const Map& map, const Input& in, const Output& out, const Rest&... rest) {
  if (in.itemsize() == sizeof(std::uint32_t)) {
    map.evaluate(span_of<const std::uint32_t>(in), span_of<std::uint32_t>(out), rest...);
  } else {
    map.evaluate(span_of<const std::uint64_t>(in), span_of<std::uint64_t>(out), rest...);
  }
}

void bind_functions(nb::module_& module);
void bind_generators(nb::module_& module);
void bind_tables(nb::module_& module);
void bind_analysis(nb::module_& module);

}  // namespace tfun::python
