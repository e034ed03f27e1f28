// The chooser's half for T-functions, whose properties are settled level by level.
#pragma once

#include <optional>

#include "core/budget.h"
#include "core/program.h"
#include "prove/descent.h"
#include "tfun/check.h"

namespace tfun::prove {

class LevelChooser {
 public:
  /// `program` is a T-function, by syntax or by meaning. It and `budget` must outlive this.
  LevelChooser(const Program& program, const CheckOptions& options, const Budget& budget)
      : program_(program),
        method_(options.method),
        wants_cycle_(options.only != Property::permutation),
        budget_(budget) {}

  Finding permutation();
  /// Call after permutation().
  Finding single_cycle(const Finding& permutation);

 private:
  /// Levels, and how they came to be known.
  struct Progress {
    Levels levels{};
    std::string method{};
    std::vector<std::string> reasons{};
    std::vector<std::string> explanation{};
  };

  [[nodiscard]] bool allows(Method method) const {
    return method_ == Method::automatic || method_ == method;
  }
  [[nodiscard]] bool is_open(const Progress& progress, Width goal) const;
  [[nodiscard]] Width goal() const;
  [[nodiscard]] Program finite() const;
  [[nodiscard]] Budget sweep_budget() const;
  void record(Progress& progress, Property property, const std::string& method,
              const Levels& levels) const;
  void descend_into(Progress& progress, Property property);
  Progress bijective();
  Progress transitive();
  [[nodiscard]] Finding conclusion(const Progress& progress) const;
  [[nodiscard]] Witness collision(const Levels& levels) const;

  const Program& program_;
  Method method_;
  bool wants_cycle_;
  const Budget& budget_;
  std::optional<Descent> descent_;
  Levels bijective_;
  /// Transitivity, if one sweep has answered both questions.
  std::optional<Levels> swept_;
};

}  // namespace tfun::prove
