#include "lang/reader/translate.h"

#include <algorithm>
#include <bit>

#include "core/simplify.h"
#include "lang/print.h"
#include "lang/reader/modular.h"
#include "lang/reader/trial.h"

namespace tfun::lang::reader {
namespace {

/// k, if the value is base^k.
std::optional<Width> logarithm(const Integer& value, const Integer& base) {
  Integer rest;
  if (value <= 1) return std::nullopt;
  const auto exponent = mpz_remove(rest.get_mpz_t(), value.get_mpz_t(), base.get_mpz_t());
  if (rest != 1) return std::nullopt;
  if (exponent > max_width)
    refuse(nowhere, "the width {} is past the limit of {}", exponent, max_width);
  return static_cast<Width>(exponent);
}

/// The size of the mask that bounds every output of a program whose inputs are unbounded.
std::optional<Width> masked_width(const Program& program) {
  Facts facts(program);
  Width bits = 0;
  for (const NodeId output : program.outputs) {
    const Node& last = program.nodes[output];
    const Interval* known = facts.interval(output);
    if (known == nullptr || (known->low < 0 && last.op != Op::sign_extend)) return std::nullopt;
    if (last.op == Op::sign_extend) return last.bits;
    bits = std::max(bits, known->bits());
  }
  if (bits == 0 || bits > max_width) return std::nullopt;
  const Rational wanted(mask(bits));
  const auto masks = [&](const Node& node) {
    const auto is_mask = [&](NodeId id) {
      return program.constant(id) != nullptr && *program.constant(id) == wanted;
    };
    return node.op == Op::bit_and && (is_mask(node.a) || is_mask(node.b));
  };
  const auto fills = [&](NodeId output) { return facts.interval(output)->high == wanted; };
  const bool is_masked = std::any_of(program.nodes.begin(), program.nodes.end(), masks) &&
                         std::any_of(program.outputs.begin(), program.outputs.end(), fills);
  return is_masked ? std::optional(bits) : std::nullopt;
}

/// The size of the widest mask, if inputs of that size give outputs of that size.
std::optional<Width> closed_width(const Program& program) {
  Width bits = 0;
  for (const Node& node : program.nodes) {
    const Rational* value = node.op == Op::bit_and ? program.constant(node.b) : nullptr;
    const Width size = value != nullptr ? bit_length(value->get_num()) : 0;
    if (size > bits && size <= max_width && *value == mask(size)) bits = size;
  }
  Facts facts(program, power_of_two(bits));
  const auto fits = [&](NodeId output) { return facts.fits(output, bits); };
  return bits >= 8 && std::all_of(program.outputs.begin(), program.outputs.end(), fits)
             ? std::optional(bits)
             : std::nullopt;
}

/// Whether words of `bits` bits would show every operator what unbounded integers do.
bool never_wraps(const Program& program, Width bits) {
  Facts facts(program, power_of_two(bits));
  return std::all_of(program.nodes.begin(), program.nodes.end(), [&](const Node& node) {
    if (info(node.op).is_t) return true;
    return facts.fits(node.a, bits) && (node.op != Op::shr || node.index < bits) &&
           (info(node.op).arity == 1 || facts.fits(node.b, bits));
  });
}

class Translator {
 public:
  Translator(const Unit& unit, const Dialect& dialect, const ReadOptions& options)
      : unit_(unit), dialect_(dialect), options_(options), width_(options.width) {
    setup_.inputs = {"x"};
    const auto names_w = [](const auto& given) { return given.first == "w"; };
    std::string variables = options.variable;
    std::replace(variables.begin(), variables.end(), ',', ' ');
    setup_.knows_w = dialect.syntax == Language::bare && !is_among("w", variables) &&
                     std::none_of(options.let.begin(), options.let.end(), names_w);
  }

  Reading run() {
    const Integer& modulus = options_.modulus;
    if (options_.prime != 0 && modulus != 0) refuse(nowhere, "give a prime or a modulus, not both");
    if (modulus < 0 || modulus == 1) refuse(nowhere, "the modulus must be at least 2");
    if (options_.prime != 0 &&
        (options_.prime < 2 || mpz_probab_prime_p(options_.prime.get_mpz_t(), 30) == 0)) {
      refuse(nowhere, "{} is not a prime: for any other number give --modulus",
             options_.prime.get_str());
    }
    const std::optional<Width> bits = logarithm(modulus, 2);
    if (modulus != 0 && width_.value_or(all_widths) != all_widths && width_ != bits) {
      refuse(nowhere, "a modulus leaves no width to choose: give one or the other");
    }
    if (bits) width_ = bits;
    if (options_.prime > 2 || (modulus != 0 && !bits)) return modular();
    return is_unbounded() ? unbounded() : typed();
  }

 private:
  [[nodiscard]] bool is_bare() const { return dialect_.meaning == Language::bare; }
  [[nodiscard]] bool is_unbounded() const {
    return is_bare() || dialect_.meaning == Language::python || dialect_.big_integers;
  }

  Trial attempt(const Ring& ring) {
    setup_.ring = ring;
    setup_.let.clear();
    bool uses_width = false;
    for (const auto& [name, text] : options_.let) {
      try {
        setup_.let[name] =
            evaluate_constant(text, ring.width == all_widths ? 64 : ring.width, &uses_width);
      } catch (const Refusal& refusal) {
        refuse(nowhere, "--let {}: {}", name, refusal.message);
      } catch (const PastLimit& limit) {
        refuse(nowhere, "--let {}: {}", name, limit.refusal.message);
      }
    }
    Trial trial = run_trial(unit_, dialect_, setup_, options_.variable);
    if (uses_width) trial.findings.needs_width = Refusal{"the w in --let"};
    trial.findings.uses_w = trial.findings.uses_w || uses_width;
    return trial;
  }

  Reading finish(Trial trial) {
    Reading reading{std::move(trial.program), {}, unit_.hints};
    reading.read_as = print(reading.program);
    for (const std::vector<std::string>* hints : {&trial.findings.hints, &hints_}) {
      for (const std::string& hint : *hints) {
        if (std::find(reading.hints.begin(), reading.hints.end(), hint) == reading.hints.end())
          reading.hints.push_back(hint);
      }
    }
    return reading;
  }

  /// Bare text, Python and BigInts.
  Reading unbounded() {
    if (width_.value_or(all_widths) != all_widths) return finish(attempt({*width_}));
    Trial probe = attempt({all_widths});
    const Findings& found = probe.findings;
    std::optional<Program> everywhere;
    if (!found.needs_width && !probe.program.is_t_by_syntax())
      everywhere = as_t_function(probe.program);
    const bool has_all_widths =
        !found.needs_width && (everywhere || probe.program.is_t_by_syntax());
    if (probe.final_modulus > 2 && !logarithm(probe.final_modulus, 2) && !found.uses_w) {
      try {
        return finish(attempt({.modulus = probe.final_modulus}));
      } catch (const Refusal&) {
        // It has other operators too, and is a function of binary words.
      }
    }
    if (width_ && !has_all_widths) {
      const Refusal cause =
          found.needs_width.value_or(found.shifts_right.value_or(Refusal{"an operator"}));
      refuse(cause.place, "{} has no meaning at all widths: give a width with -w", cause.message);
    }
    if (!width_) {
      if (const std::optional<Width> bits = stated_width(probe, has_all_widths))
        return finish(attempt({*bits}));
    }
    if (has_all_widths) {
      Reading reading = finish(std::move(probe));
      if (everywhere) reading.program = *std::move(everywhere);
      return reading;
    }
    const Width bits = found.index_width != 0 ? found.index_width : needed_width(probe);
    if (found.uses_w)
      hints_.push_back(
          fmt::format("w is the width, which was taken to be {}; -w says otherwise", bits));
    if (!is_bare() && !found.uses_w)
      hints_.push_back(fmt::format(
          "no mask bounds the result, so it was read modulo 2**{}; -w says otherwise", bits));
    return finish(attempt({bits}));
  }

  /// The width that a type, a final `% 2**k` or a mask gives.
  std::optional<Width> stated_width(const Trial& probe, bool is_t_function) {
    if (probe.input_size != 0) return probe.input_size;
    if (probe.output_size != 0) return probe.output_size;
    if (probe.findings.uses_w) return std::nullopt;
    const std::optional<Width> by_remainder = logarithm(probe.final_modulus, 2);
    const std::optional<Width> bits = by_remainder ? by_remainder : masked_width(probe.program);
    if (!bits && !is_bare() && !is_t_function) return closed_width(probe.program);
    if (!bits || !is_bare()) return bits;
    if (!is_t_function && !never_wraps(probe.program, *bits)) {
      hints_.emplace_back(
          "each value of bare text is a word of the width; for unbounded integers give --lang "
          "python");
      return by_remainder;
    }
    if (by_remainder) return bits;
    // The mask of x & (-1 >> 1) follows the width, and cannot give it.
    if (probe.findings.needs_width && masked_width(attempt({*bits}).program) != bits)
      return std::nullopt;
    hints_.push_back(fmt::format("the mask gives the width, {}; -w says otherwise", *bits));
    return bits;
  }

  [[nodiscard]] Width needed_width(const Trial& probe) const {
    Width bits = std::max(Width{32}, unit_.literal_bits);
    // Otherwise the counts and values were computed from a stand-in for the width.
    if (!probe.findings.uses_w) {
      bits = std::max(bits, probe.findings.least_width);
      for (const auto& given : setup_.let) bits = std::max(bits, bit_length(given.second));
    }
    return std::min(std::bit_ceil(bits), max_width);
  }

  Trial exact_attempt(Ring ring) {
    Trial trial = attempt(ring);
    if (ring.prime != 0 && ring.width == all_widths && trial.findings.needs_width) {
      const Refusal& cause = *trial.findings.needs_width;
      const std::optional<Width> digits =
          width_ ? std::nullopt : logarithm(trial.final_modulus, ring.prime);
      if (!digits)
        refuse(cause.place, "{} has no meaning at all widths: give a width with -w", cause.message);
      ring.width = *digits;
      return attempt(ring);
    }
    return trial;
  }

  Reading modular() {
    if (is_unbounded()) {
      return finish(exact_attempt(
          {width_.value_or(all_widths), options_.prime, options_.modulus, is_bare()}));
    }
    width_.reset();
    Trial trial = declared_attempt();
    std::optional<Program> exact =
        options_.modulus != 0 ? as_modular(trial.program, options_.modulus) : std::nullopt;
    if (!exact) {
      refuse(nowhere,
             "this code has a meaning on binary words only, as it can overflow or has other "
             "operators than +, - and *: give the formula without its types");
    }
    trial.program = *std::move(exact);
    return finish(std::move(trial));
  }

  /// At the size of the input's type or, if the text does not declare that, of the result's.
  Trial declared_attempt() {
    const bool is_java = dialect_.meaning == Language::java;
    Width size = unit_.first_bits != 0 && !is_java                  ? unit_.first_bits
                 : unit_.literal_bits > 32 || unit_.first_bits > 32 ? 64
                                                                    : 32;
    if (dialect_.meaning == Language::javascript) size = 32;
    if (width_) size = !is_java ? *width_ : *width_ > 32 || size > 32 ? 64 : 32;
    size = first_guess().value_or(size);
    const auto at_size = [&] {
      setup_.word_size = size;
      return attempt({width_.value_or(size)});
    };
    Trial trial = at_size();
    Width found = trial.input_size;
    if (found == 0 && !width_ && dialect_.meaning != Language::javascript) {
      // A result of C's `int` says nothing of a narrower variable.
      const bool is_promoted = size < 32 && trial.output_size == 32;
      found = trial.output_size != 0 && !is_promoted ? trial.output_size : size;
      if (is_java) found = std::max(found, size);
      if (unit_.literal_bits > 32) found = std::max(found, Width{64});
      hints_.push_back(fmt::format(
          "the type of {} is not declared, and was taken to have {} bits; -w says otherwise",
          trial.program.inputs.front(), found));
    }
    if (found != 0 && found != size) {
      size = found;
      trial = at_size();
    }
    if (width_ > size) {
      refuse(nowhere,
             "the input's type has {} bits, so the function cannot be read at {}: give its body "
             "without the types",
             size, *width_);
    }
    return trial;
  }

  /// A run at a wrong size may be refused, so the last function's first argument is asked first.
  [[nodiscard]] std::optional<Width> first_guess() const {
    const auto has_size = [](const Routine* routine) {
      return !routine->arguments.empty() && routine->arguments[0].type != nullptr &&
             routine->arguments[0].type->bits != 0;
    };
    if (unit_.functions.empty() || !has_size(unit_.functions.back())) return std::nullopt;
    return unit_.functions.back()->arguments[0].type->bits;
  }

  Reading typed() {
    const bool wants_all = width_ == all_widths;
    if (wants_all) width_.reset();
    if (dialect_.meaning == Language::javascript && width_ > 53) {
      refuse(nowhere, "JavaScript's numbers are exact up to 53 bits only: use BigInts");
    }
    Trial trial = declared_attempt();
    const Width width = trial.program.width;
    if (width_) return finish(std::move(trial));
    if (trial.final_modulus > 2 && !logarithm(trial.final_modulus, 2)) {
      if (std::optional<Program> exact = as_modular(trial.program, trial.final_modulus)) {
        trial.program = *std::move(exact);
        return finish(std::move(trial));
      }
    }
    if (wants_all)
      refuse(nowhere,
             "a function with types has no meaning at all widths: give its body without them");
    const std::optional<Width> masked = masked_width(trial.program);
    if (masked && *masked < width && trial.program.result_bits == 0) {
      hints_.push_back(fmt::format(
          "the result is masked to {0} bits; for inputs of that size give -w {0}", *masked));
    }
    if (trial.output_size > std::max(width, Width{32})) {
      hints_.push_back(fmt::format("the result has {} bits, of which the low {} were read",
                                   trial.output_size, width));
    }
    return finish(std::move(trial));
  }

  const Unit& unit_;
  Dialect dialect_;
  const ReadOptions& options_;
  std::optional<Width> width_;
  Setup setup_;
  std::vector<std::string> hints_;
};

}  // namespace

Reading translate(const Unit& unit, const Dialect& dialect, const ReadOptions& options) {
  return Translator(unit, dialect, options).run();
}

Integer evaluate_constant(std::string_view text, std::optional<Width> width, bool* uses_width) {
  const Dialect dialect{Language::python, Language::python};
  std::vector<Token> tokens = tokenize(text, dialect);
  if (tokens.front().is_end()) refuse(nowhere, "it is empty");
  // w/2 is plainly a whole number, but 1/3 may be meant 2-adically and is refused.
  const bool has_w =
      std::any_of(tokens.begin(), tokens.end(), [](const Token& token) { return token.is("w"); });
  for (Token& token : tokens) {
    if (has_w && token.op == Operator::divide) token.op = Operator::double_slash;
    if (token.op == Operator::bit_xor && !token.follows_space)
      refuse(token.place, "^ is XOR; for a power write **");
    if (token.is(",") || token.is(";") || token.assigns)
      refuse(token.place, "one number is needed, and '{}' has no place in it", token.text);
  }
  const Unit unit = parse(text, tokens, dialect);
  Interpreter run(unit, dialect,
                  {.ring = {width.value_or(max_width)}, .knows_w = width.has_value()});
  run.run();
  if (!run.unknowns().empty())
    refuse(run.unknowns().front().place, "'{}' has no value", run.unknowns().front().name);
  const std::optional<Integer> value =
      run.results().size() == 1 ? run.arithmetic().constant(run.results().front()) : std::nullopt;
  if (!value) refuse(nowhere, "it is not one number of a moderate size");
  if (uses_width != nullptr && run.arithmetic().findings().uses_w) *uses_width = true;
  return *value;
}

}  // namespace tfun::lang::reader
