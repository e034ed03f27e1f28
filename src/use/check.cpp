// Sends a function to the chooser for its kind.
#include "tfun/check.h"

#include "kernel/job.h"
#include "lang/print.h"
#include "prove/chooser.h"
#include "prove/repair.h"
#include "prove/witness.h"
#include "prove/words/chooser.h"
#include "use/modular/check.h"
#include "use/series_check.h"

namespace tfun {
namespace {

Report check_binary(const Function& f, const CheckOptions& options, const Budget& budget) {
  const bool is_one_word = f.inputs().size() == 1 && f.output_count() == 1;
  CheckOptions watched = options;
  std::map<Property, std::string> suggestions;
  watched.on_finding = [&](Property property, Finding finding) {
    // The provers see the simplified program; a witness must hold of the one that was written.
    if (finding.witness) prove::confirm(f.written(), *finding.witness);
    if (is_one_word && finding.refuted() && property != Property::t_function &&
        options.only.value_or(property) == property) {
      if (const auto mended = prove::repair(f.written(), property, finding, budget)) {
        suggestions[property] = finding.suggestion = lang::print(*mended);
      }
    }
    if (options.on_finding) options.on_finding(property, finding);
  };
  Report report =
      is_checked_by_series(f.program(), options.method)
          ? check_by_series(f.one_word("a series"), watched, budget)
          : (is_one_word ? prove::choose : prove::choose_words)(f.program(), watched, budget);
  for (const auto& [property, text] : suggestions) report[property].suggestion = text;
  return report;
}

Report check_by_kind(const Function& f, const CheckOptions& options, const Budget& budget) {
  if (f.is_modular()) return check_modular(f, options, budget);
  return check_binary(f, options, budget);
}

}  // namespace

Report check(const Function& function, const CheckOptions& options) {
  const Budget budget(options.limits, options.method == Method::sweep ? Budget::Work::long_by_name
                                                                      : Budget::Work::ordinary);
  const Function f = function.at(options.width);
  // The sweeps of all provers go into this call's checkpoint.
  const kernel::Jobs call(budget, f.written(), "check");
  Report report = check_by_kind(f, options, budget);
  report.read_as = f.read_as();
  report.width = f.width();
  return report;
}

}  // namespace tfun
