// What every binding shares: integers, exceptions, limits and Ctrl-C.
//
// Python's handler for SIGINT only makes a note, which nothing but the main thread can read, and
// only with the GIL. The library asks from any thread. So while a call runs, a handler of our own
// stands in front of Python's: it sets a flag and passes the signal on. The call then throws
// Interrupted, and Python's note becomes the usual KeyboardInterrupt.
#include <atomic>
#include <csignal>
#include <cstring>

#include "bind.h"

namespace tfun::python {
namespace {

std::atomic<bool> interrupt_seen{false};
// These two change only under the GIL.
int running_calls = 0;
struct sigaction outer_action {};

void note_interrupt(int number, siginfo_t* info, void* context) {
  interrupt_seen = true;
  if ((outer_action.sa_flags & SA_SIGINFO) != 0) {
    outer_action.sa_sigaction(number, info, context);
  } else {
    outer_action.sa_handler(number);
  }
}

void watch_interrupts() {
  interrupt_seen = false;
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if (action.sa_handler == SIG_IGN || action.sa_handler == SIG_DFL) return;
  if (action.sa_sigaction == note_interrupt) return;
  outer_action = action;
  action.sa_sigaction = note_interrupt;
  action.sa_flags |= SA_SIGINFO;
  sigaction(SIGINT, &action, nullptr);
}

/// A handler that another thread has installed in the meantime stays.
void stop_watching_interrupts() {
  interrupt_seen = false;
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if (action.sa_sigaction == note_interrupt) sigaction(SIGINT, &outer_action, nullptr);
}

/// A message may quote a text that was cut in the middle of a character.
template <class... Rest>
void set_error(const char* type, const Error& error, Rest... rest) {
  const nb::object message =
      nb::steal(PyUnicode_DecodeUTF8(error.what(), std::strlen(error.what()), "replace"));
  const nb::object kind = nb::module_::import_("tfun._errors").attr(type);
  PyErr_SetObject(kind.ptr(), kind(message, rest...).ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) try {
  std::rethrow_exception(thrown);
} catch (const InputError& error) {
  set_error("InputError", error, error.line(), error.column());
} catch (const NoAnswer& error) {
  set_error("NoAnswer", error);
} catch (const OutOfBudget& error) {
  set_error("OutOfBudget", error);
} catch (const Interrupted& error) {
  if (PyErr_CheckSignals() == 0) set_error("Interrupted", error);
}

}  // namespace

Unlocked::Unlocked() {
  if (running_calls++ == 0) watch_interrupts();
  thread_ = PyEval_SaveThread();
}

Unlocked::~Unlocked() {
  PyEval_RestoreThread(thread_);
  if (--running_calls == 0) stop_watching_interrupts();
}

bool interrupt_requested() { return interrupt_seen.load(std::memory_order_relaxed); }

// Both go through hexadecimal, which takes linear time and has no limit on its digits.
bool read_integer(nb::handle source, Integer& value) noexcept {
  const nb::object hex = nb::steal(PyNumber_ToBase(source.ptr(), 16));
  const char* digits = hex.is_valid() ? PyUnicode_AsUTF8AndSize(hex.ptr(), nullptr) : nullptr;
  if (digits == nullptr) PyErr_Clear();
  return digits != nullptr && value.set_str(digits, 0) == 0;
}

nb::handle make_integer(const Integer& value) noexcept {
  if (value.fits_ulong_p()) return PyLong_FromUnsignedLong(value.get_ui());
  return PyLong_FromString(value.get_str(16).c_str(), nullptr, 16);
}

Record& Record::set(const char* field, const nb::object& value) {
  fields_[field] = value;
  return *this;
}

nb::object Record::as(const char* type) const {
  return nb::module_::import_("tfun._results").attr(type)(**fields_);
}

NB_MODULE(_core, module) {
  nb::register_exception_translator(translate);
  // A daemon thread may hold a function when the interpreter ends.
  nb::set_leak_warnings(false);
  module.attr("version") = TFUN_VERSION;
  nb::class_<Limits>(module, "Limits")
      .def(
          "__init__",
          [](Limits* self, std::optional<double> timeout, unsigned threads, std::uint64_t memory,
             Text checkpoint) {
            new (self)
                Limits{timeout, threads, memory, std::string(checkpoint), interrupt_requested};
          },
          nb::arg("timeout").none(), nb::arg("threads"), nb::arg("memory"), nb::arg("checkpoint"));
  bind_functions(module);
  bind_generators(module);
  bind_tables(module);
  bind_analysis(module);
}

}  // namespace tfun::python
