// Binary decision diagrams, by BuDDy. Its state is global, so a Session owns it behind a lock.
#pragma once

#include <mutex>
#include <utility>

#include "core/budget.h"

namespace tfun::prove::conditions {

/// A Boolean function of numbered variables; false if default-constructed. It may only exist while
/// a Session does. Each operation throws OutOfBudget if the diagrams grow too large, or time is up.
class Bdd {
 public:
  /// The variables are ordered by their numbers, which are below this.
  static constexpr int variable_count = 4096;

  Bdd() = default;
  Bdd(const Bdd& other);
  Bdd(Bdd&& other) noexcept : id_(std::exchange(other.id_, 0)) {}
  Bdd& operator=(Bdd other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Bdd();

  static Bdd constant(bool value) { return Bdd(value ? 1 : 0); }
  static Bdd variable(int number);

  bool operator==(const Bdd&) const = default;
  [[nodiscard]] bool is_false() const { return id_ == 0; }
  [[nodiscard]] bool is_true() const { return id_ == 1; }

  Bdd operator~() const;
  Bdd operator&(const Bdd& other) const;
  Bdd operator|(const Bdd& other) const;
  Bdd operator^(const Bdd& other) const;

  /// With one variable fixed.
  [[nodiscard]] Bdd given(int number, bool value) const;
  /// True where some values of `variables`, a conjunction of them, make this true.
  [[nodiscard]] Bdd for_some(const Bdd& variables) const;

  // The root of a diagram that is not a constant.
  [[nodiscard]] int top_variable() const;
  [[nodiscard]] Bdd branch(bool value) const;
  /// Equal for equal functions.
  [[nodiscard]] int id() const { return id_; }

 private:
  explicit Bdd(int id);

  int id_ = 0;
};

/// Sessions nest on one thread.
class Session {
 public:
  /// The budget must outlive the session. Without one there is no limit on time.
  explicit Session(const Budget* budget = nullptr);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

 private:
  std::lock_guard<std::recursive_mutex> lock_;
  const Budget* outer_;
};

/// For BitBlaster.
struct BddGates {
  using Bit = Bdd;
  static Bit constant(bool value) { return Bdd::constant(value); }
  static Bit bit_not(const Bit& a) { return ~a; }
  static Bit bit_and(const Bit& a, const Bit& b) { return a & b; }
  static Bit bit_xor(const Bit& a, const Bit& b) { return a ^ b; }
  static void expect(double /*gates*/) {}
};

}  // namespace tfun::prove::conditions
