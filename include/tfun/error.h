// What tfun throws. A broken invariant is a std::logic_error instead, and is a bug in tfun.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace tfun {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A text, file or option that cannot be used.
class InputError : public Error {
 public:
  explicit InputError(const std::string& message, std::size_t line = 0, std::size_t column = 0)
      : Error(message), line_(line), column_(column) {}

  /// Counted from 1, the column in characters; 0 where the error has no place in a text.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] std::size_t column() const { return column_; }

 private:
  std::size_t line_;
  std::size_t column_;
};

/// It is proved that what was asked for does not exist: no preimage, no path from X to Y.
class NoAnswer : public Error {
 public:
  using Error::Error;
};

/// No method reaches the answer within the limits. The message says what it would cost.
class OutOfBudget : public Error {
 public:
  using Error::Error;
};

/// Limits::interrupted returned true.
class Interrupted : public Error {
 public:
  Interrupted() : Error("interrupted") {}
};

}  // namespace tfun
