#pragma once

#include <utility>

#include "prove/witness.h"

namespace tfun::prove {

/// Puts a report together: each finding has its witness confirmed, and is passed on at once.
class Recorder {
 public:
  Recorder(const Program& program, const CheckOptions& options)
      : program_(program), options_(options), report_{.width = program.width} {
    report_.permutation.reason = report_.single_cycle.reason = "it was not asked for";
  }

  /// Returns whether this was the one question asked.
  bool settle(Property property, Finding finding) {
    if (finding.witness) confirm(program_, *finding.witness);
    report_[property] = std::move(finding);
    if (options_.on_finding) options_.on_finding(property, report_[property]);
    return options_.only == property;
  }

  [[nodiscard]] const Report& report() const { return report_; }

 private:
  const Program& program_;
  const CheckOptions& options_;
  Report report_;
};

}  // namespace tfun::prove
