// A denominator that shares a prime with the modulus cannot be inverted, and yet x (x - 1) / 2 is
// an integer. So each node has a fixed scale, the part of its denominator that is made of those
// primes, and its numerator is computed mod a carrier that is larger than the modulus by every
// scale that is ever divided out.
#include "core/modular.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/builder.h"
#include "tfun/error.h"

namespace tfun::modular {
namespace {

/// Repeated squaring of a fraction would otherwise fill the memory.
constexpr Width max_scale_bits = 16 * max_width;

/// The largest divisor of `value`, which is not 0, that is made of the primes of `modulus`.
Integer shared_part(const Integer& value, const Integer& modulus) {
  return gcd(value, power(modulus, bit_length(value), abs(value)));
}

}  // namespace

Integer reduced(const Integer& value, const Integer& modulus) {
  Integer result;
  mpz_mod(result.get_mpz_t(), value.get_mpz_t(), modulus.get_mpz_t());
  return result;
}

Integer inverse(const Integer& unit, const Integer& modulus) { return power(unit, -1, modulus); }

Integer power(const Integer& base, Width exponent) {
  Integer result;
  mpz_pow_ui(result.get_mpz_t(), base.get_mpz_t(), exponent);
  return result;
}

Integer power(const Integer& base, const Integer& exponent, const Integer& modulus) {
  Integer result;
  if (modulus == 1) return result;
  mpz_powm(result.get_mpz_t(), base.get_mpz_t(), exponent.get_mpz_t(), modulus.get_mpz_t());
  return result;
}

bool shares_every_prime(const Integer& value, const Integer& modulus) {
  return power(value, bit_length(modulus), modulus) == 0;
}

Integer modulus_of(const Program& program) {
  return program.modulus != 0 ? program.modulus : power(program.prime, program.width);
}

Evaluator::Evaluator(Program program, Integer modulus)
    : program_(std::move(program)),
      modulus_(std::move(modulus)),
      numerators_(program_.nodes.size()),
      scales_(program_.nodes.size(), 1),
      carrier_(modulus_) {
  for (NodeId id = 0; id < scales_.size(); ++id) {
    carrier_ *= prepare(id);
    has_fractions_ = has_fractions_ || scales_[id] != 1;
    if (std::max(bit_length(scales_[id]), bit_length(carrier_) - bit_length(modulus_)) >
        max_scale_bits) {
      throw InputError("the function's denominators are too large");
    }
  }
  for (const NodeId output : program_.outputs) carrier_ *= scales_[output];
  for (NodeId id = 0; id < scales_.size(); ++id) {
    if (const Rational* value = program_.constant(id)) {
      numerators_[id] = value->get_num() * inverse(value->get_den() / scales_[id], carrier_);
    }
  }
}

/// Sets the node's scale, and returns the product of the scales that it divides out.
Integer Evaluator::prepare(NodeId id) {
  const Node& node = program_.nodes[id];
  const Integer& a = scales_[node.a];
  const Integer& b = scales_[node.b];
  switch (node.op) {
    case Op::input: return 1;
    case Op::constant:
      scales_[id] = shared_part(program_.constant(id)->get_den(), modulus_);
      return 1;
    case Op::add:
    case Op::sub: scales_[id] = lcm(a, b); return 1;
    case Op::mul: scales_[id] = a * b; return 1;
    case Op::shl: scales_[id] = a; return 1;
    case Op::ratio:
      scales_[id] = a;
      if (const Rational* divisor = program_.constant(node.b)) {
        if (*divisor == 0) throw InputError("the function divides by 0");
        scales_[id] *= shared_part(divisor->get_num(), modulus_);
        return 1;
      }
      return b;
    case Op::power: return a * b;
    default:
      throw InputError(fmt::format("'{}' has no meaning modulo a number", info(node.op).name));
  }
}

void Evaluator::refuse(const std::string& why) const {
  std::string where;
  for (const Integer& x : inputs_) where += (where.empty() ? "" : ", ") + x.get_str();
  const Integer& base = program_.prime != 0 ? program_.prime : modulus_;
  throw InputError(
      fmt::format("the function has no value at {}: {} modulo {}", where, why, base.get_str()));
}

Integer Evaluator::whole(NodeId id) const {
  if (scales_[id] == 1) return numerators_[id];
  if (numerators_[id] % scales_[id] != 0) refuse("it has a denominator that cannot be inverted");
  return numerators_[id] / scales_[id];
}

Integer Evaluator::unit(NodeId id) const {
  Integer value = whole(id);
  if (gcd(value, modulus_) != 1) refuse("it divides by a number that cannot be inverted");
  return value;
}

/// The builder folds operators on constants exactly.
Integer Evaluator::exact_exponent(NodeId id) const {
  if (program_.nodes[id].op == Op::input) return inputs_[program_.nodes[id].index];
  Builder builder = Builder::like(program_);
  std::vector<NodeId> renamed(id + 1);
  for (NodeId at = program_.constant(id) != nullptr ? id : 0; at <= id; ++at) {
    const Node& node = program_.nodes[at];
    renamed[at] = node.op == Op::input ? builder.constant(inputs_[node.index])
                                       : builder.copy(program_, at, renamed);
  }
  const Rational* exponent = builder.program().constant(renamed[id]);
  if (exponent == nullptr || exponent->get_den() != 1) {
    refuse("a fractional or huge exponent needs a base that is 1");
  }
  return exponent->get_num();
}

Integer Evaluator::raise(const Node& node) {
  const Integer base = whole(node.a);
  const Rational* constant = program_.constant(node.b);
  const bool is_integer = constant != nullptr && constant->get_den() == 1;
  // The order of such a base divides the carrier, so the exponent's residue is enough.
  if (!is_integer && shares_every_prime(base - 1, modulus_)) {
    return power(base, reduced(whole(node.b), carrier_), carrier_);
  }
  needed_exact_exponent_ = needed_exact_exponent_ || !is_integer;
  const Integer exponent = is_integer ? constant->get_num() : exact_exponent(node.b);
  return power(exponent < 0 ? unit(node.a) : base, exponent, carrier_);
}

void Evaluator::compute(NodeId id) {
  const Node& node = program_.nodes[id];
  Integer& value = numerators_[id];
  const Integer& a = numerators_[node.a];
  const Integer& b = numerators_[node.b];
  switch (node.op) {
    case Op::input: value = inputs_[node.index]; return;
    case Op::add:
    case Op::sub:
      if (scales_[id] != 1) {
        const int sign = node.op == Op::add ? 1 : -1;
        value = a * (scales_[id] / scales_[node.a]) + sign * b * (scales_[id] / scales_[node.b]);
        break;
      }
      // A sum grows by one bit at most, so it is reduced only now and then.
      (node.op == Op::add ? mpz_add : mpz_sub)(value.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
      if (mpz_size(value.get_mpz_t()) <= mpz_size(carrier_.get_mpz_t())) return;
      break;
    case Op::mul: value = a * b; break;
    case Op::shl: value = a << node.index; break;
    case Op::ratio:
      if (const Rational* divisor = program_.constant(node.b)) {
        const Integer unit_part = divisor->get_num() * scales_[node.a] / scales_[id];
        value = a * divisor->get_den() * inverse(unit_part, carrier_);
      } else {
        value = a * inverse(unit(node.b), carrier_);
      }
      break;
    case Op::power: value = raise(node); break;
    default: return;
  }
  value %= carrier_;
}

void Evaluator::run(std::span<const Integer> inputs) {
  inputs_ = inputs;
  for (NodeId id = 0; id < numerators_.size(); ++id) compute(id);
}

Integer Evaluator::operator()(const Integer& x) {
  run({&x, 1});
  return reduced(whole(program_.outputs[0]), modulus_);
}

std::vector<Integer> Evaluator::words(std::span<const Integer> inputs) {
  run(inputs);
  std::vector<Integer> outputs;
  outputs.reserve(program_.outputs.size());
  for (const NodeId output : program_.outputs) outputs.push_back(reduced(whole(output), modulus_));
  return outputs;
}

}  // namespace tfun::modular
