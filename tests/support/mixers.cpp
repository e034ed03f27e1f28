#include "support/mixers.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/simplify.h"

namespace tfun::test {
namespace {

constexpr NamedMixer mixer_list[] = {
    {"lowbias32", 32, "x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15; x *= 0x846ca68b; x ^= x >> 16"},
    {"Wang 32", 32,
     "x = (x ^ 61) ^ (x >> 16); x += x << 3; x ^= x >> 4; x *= 0x27d4eb2d; x ^= x >> 15"},
    {"Wang 64", 64,
     "x = ~x + (x << 21); x ^= x >> 24; x = x + (x << 3) + (x << 8); x ^= x >> 14;"
     "x = x + (x << 2) + (x << 4); x ^= x >> 28; x += x << 31"},
    {"Jenkins 32", 32,
     "x = (x + 0x7ed55d16) + (x << 12); x = (x ^ 0xc761c23c) ^ (x >> 19);"
     "x = (x + 0x165667b1) + (x << 5); x = (x + 0xd3a2646c) ^ (x << 9);"
     "x = (x + 0xfd7046c5) + (x << 3); x = (x ^ 0xb55a4f09) ^ (x >> 16)"},
    {"SplitMix64", 64,
     "x += 0x9e3779b97f4a7c15; x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;"
     "x = (x ^ (x >> 27)) * 0x94d049bb133111eb; x ^= x >> 31"},
    {"rrmxmx", 64,
     "x ^= rotr(x, 49) ^ rotr(x, 24); x *= 0x9fb21c651e98df25; x ^= x >> 28;"
     "x *= 0x9fb21c651e98df25; x ^= x >> 28"},
    {"NASAM with a key", 64,
     "x ^= key; x ^= rotr(x, 25) ^ rotr(x, 47); x *= 0x9e6c63d0676a9a99;"
     "x ^= (x >> 23) ^ (x >> 51); x *= 0x9e6d62d06f6a9a9b; x ^= (x >> 23) ^ (x >> 51)"},
    {"xorshift64*", 64, "x ^= x >> 12; x ^= x << 25; x ^= x >> 27; x *= 0x2545f4914f6cdd1d"},
    {"Mersenne Twister's tempering", 32,
     "x ^= x >> 11; x ^= (x << 7) & 0x9d2c5680; x ^= (x << 15) & 0xefc60000; x ^= x >> 18"},
    {"PCG RXS M XS 32", 32,
     "x = x * 747796405 + 2891336453; x = ((x >> ((x >> 28) + 4)) ^ x) * 277803737; x ^= x >> 22"},
    {"PCG RXS M XS 64", 64,
     "x = ((x >> ((x >> 59) + 5)) ^ x) * 12605985483714917081; x ^= x >> 43"},
    {"PCG XSL RR RR", 64,
     "r = x >> 59; h = x >> 32; l = (x ^ h) & 0xffffffff;"
     "l = ((l >> r) | (l << (-r & 31))) & 0xffffffff; r = l & 31;"
     "h = ((h >> r) | (h << (-r & 31))) & 0xffffffff; (h << 32) ^ l"},
    {"an Owen scramble", 32,
     "x = reverse_bits(x); x += seed; x ^= x * 0x6c50b47c; x ^= x * 0xb82f1e52;"
     "x *= (seed >> 16) | 1; x = reverse_bits(x)"},
    {"Kensler's permute", 13,
     "x ^= p; x *= 0xe170893d; x ^= p >> 6; x ^= x >> 4; x ^= p >> 8; x *= 0x0929eb3f;"
     "x ^= x >> 1; x *= 1 | p >> 7; x *= 0x6935fa69; x ^= x >> 11; x ^= x >> 5"},
    {"Speck32 rounds", 32,
     "l = x >> 16; r = x & 0xffff;"
     "for (i = 0; i < 4; i++) { l = ((((l >> 7) | (l << 9)) + r) ^ (k + i)) & 0xffff;"
     "r = (((r << 2) | (r >> 14)) ^ l) & 0xffff; } (l << 16) | r"},
    {"Simon32 rounds", 32,
     "l = x >> 16; r = x & 0xffff;"
     "for (i = 0; i < 4; i++) { t = (((l << 1) | (l >> 15)) & ((l << 8) | (l >> 8)))"
     "^ ((l << 2) | (l >> 14)) ^ r ^ (k >> i); r = l; l = t & 0xffff; } (l << 16) | r"},
    {"TEA rounds", 64,
     "a = x >> 32; b = x & 0xffffffff; s = 0;"
     "for (i = 0; i < 4; i++) { s += 0x9e3779b9;"
     "a = (a + (((b << 4) + k0) ^ (b + s) ^ ((b >> 5) + k1))) & 0xffffffff;"
     "b = (b + (((a << 4) + k1) ^ (a + s) ^ ((a >> 5) + k0))) & 0xffffffff; } (a << 32) | b"},
    {"a CRC-32 bit", 32, "(x >> 1) ^ (-(x & 1) & 0xedb88320)"},
    {"a Fibonacci LFSR", 16, "(x >> 1) | ((popcount(x & 0x2d) & 1) << 15)"},
    {"a nonlinear shift register", 64,
     "(x >> 1) | ((x ^ ((x >> 7) & (x >> 20)) ^ (x >> 41)) << 63)"},
    {"PRESENT's S-boxes", 32,
     "uint32_t f(uint32_t x) {"
     "static const uint8_t s[16] = {12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2};"
     "uint32_t y = 0; for (int i = 0; i < 32; i += 4) y |= (uint32_t)s[(x >> i) & 15] << i;"
     "return y; }"},
};

class NetworkMaker {
 public:
  NetworkMaker(Random& random, Width width, int parameters)
      : random_(random), width_(width), b_(width) {
    for (int i = 0; i < parameters; ++i) keys_.push_back(b_.parameter(fmt::format("p{}", i)));
    split(b_.input("x"));
  }

  Program make() {
    for (Width rounds = 1 + below(5); rounds > 0; --rounds) {
      std::shuffle(fields_.begin(), fields_.end(), random_);
      Field& field = fields_.front();
      field.node = b_.truncate(changed(field, mixed(fields_.back())), field.bits);
      if (below(4) == 0) split(joined());
    }
    return b_.finish(joined());
  }

 private:
  struct Field {
    NodeId node;
    Width bits;
  };

  Width below(std::size_t bound) { return static_cast<Width>(random_() % bound); }

  void split(NodeId word) {
    fields_.clear();
    for (Width first = 0; first < width_; first += fields_.back().bits) {
      const Width bits = std::min(width_ - first, 1 + below(width_ / 2 + 1));
      fields_.push_back({b_.truncate(b_.shr(word, first, width_), bits), bits});
    }
  }

  NodeId joined() {
    NodeId word = b_.number(0);
    Width first = 0;
    for (const Field& field : fields_) {
      word = b_.binary(below(2) == 0 ? Op::bit_or : Op::add, word, b_.shl(field.node, first));
      first += field.bits;
    }
    return word;
  }

  NodeId mixed(const Field& other) {
    const NodeId key =
        keys_.empty() ? b_.constant(random_word(random_, width_)) : keys_[below(keys_.size())];
    const NodeId sum = b_.add(other.node, key);
    const NodeId shifted = b_.shr(sum, below(other.bits), width_);
    return below(2) == 0 ? b_.mul(sum, shifted) : b_.bit_xor(other.node, shifted);
  }

  NodeId changed(const Field& field, NodeId by) {
    const NodeId x = field.node;
    switch (below(12)) {
      case 0:
      case 1: return b_.add(x, by);
      case 2: return b_.sub(by, x);
      case 3: return b_.mul(x, below(4) == 0 ? by : b_.bit_or(by, b_.number(1)));
      case 4: return b_.binary(Op::rotl_by, x, by, field.bits);
      case 5: {
        const NodeId count = b_.add(b_.truncate(by, 2), b_.number(below(3)));
        return b_.bit_xor(x, b_.binary(below(2) == 0 ? Op::shr_by : Op::shl_by, x, count, width_));
      }
      case 6: return b_.add(x, b_.bit_or(b_.mul(x, x), by));
      case 7: return substituted(field);
      case 8: return b_.select(by, b_.rotl(x, below(field.bits), field.bits), b_.negate(x));
      default: return b_.bit_xor(x, by);
    }
  }

  NodeId substituted(const Field& field) {
    if (field.bits > 8) return field.node;
    std::vector<std::uint64_t> entries(std::size_t{1} << field.bits);
    std::iota(entries.begin(), entries.end(), 0);
    std::shuffle(entries.begin(), entries.end(), random_);
    if (below(4) == 0) entries.front() = entries.back();
    return b_.lookup(std::make_shared<ArrayLookup>(entries, field.bits), field.node);
  }

  Random& random_;
  Width width_;
  Builder b_;
  std::vector<NodeId> keys_;
  std::vector<Field> fields_;
};

}  // namespace

std::span<const NamedMixer> published_mixers() { return mixer_list; }

Program random_network(Random& random, Width width, int parameters) {
  return NetworkMaker(random, width, parameters).make();
}

Program random_stepped_program(Random& random, Width width, int parameters) {
  const std::uint64_t kind = random() % 5;
  if (kind < 2) return simplify(random_network(random, width, parameters));
  return simplify(random_program(random, {.width = width,
                                          .operators = kind < 4 ? Operators::mixer : Operators::all,
                                          .size = 6,
                                          .parameters = parameters}));
}

}  // namespace tfun::test
