// The interpreter. It runs each instruction over a block of lanes that stays in the first-level
// cache, so that deciding what to do is paid once for hundreds of words. It needs no time to start,
// and serves short work, long tapes, large tables, and processors for which no code is generated.
#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "kernel/loop.h"
#include "kernel/simd.h"

#define HWY_TARGET_INCLUDE "kernel/blocks_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::kernel::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// One instruction's operands and result. A constant is one vector, read again and again.
template <class Lane>
struct Block {
  using Tag = hn::ScalableTag<Lane>;
  using Vector = hn::Vec<Tag>;
  static constexpr int lane_bits = 8 * sizeof(Lane);

  const Lane* a;
  bool a_varies;
  const Lane* b;
  bool b_varies;
  Lane* out;
  std::size_t lanes;

  template <class Operation>
  HWY_INLINE void each(Operation operation) const {
    const Tag d;
    const std::size_t step = hn::Lanes(d);
    const std::size_t a_step = a_varies ? step : 0;
    const std::size_t b_step = b_varies ? step : 0;
    const Lane* from_a = a;
    const Lane* from_b = b;
    for (Lane *to = out, *end = out + lanes; to != end; to += 2 * step) {
      hn::Store(operation(hn::Load(d, from_a), hn::Load(d, from_b)), d, to);
      hn::Store(operation(hn::Load(d, from_a + a_step), hn::Load(d, from_b + b_step)), d,
                to + step);
      from_a += 2 * a_step;
      from_b += 2 * b_step;
    }
  }

  static HWY_INLINE auto as_signed(Vector v) { return hn::BitCast(hn::RebindToSigned<Tag>(), v); }
  static HWY_INLINE Vector in_lane(Vector count) {
    return hn::And(count, hn::Set(Tag(), lane_bits - 1));
  }
  static HWY_INLINE Vector unless_past_lane(Vector count, Vector shifted) {
    return hn::IfThenElseZero(hn::Eq(count, in_lane(count)), shifted);
  }
  static HWY_INLINE Vector mul_halves(Vector x, Vector y) {
#if HWY_TARGET == HWY_SCALAR
    const Vector half = hn::Set(Tag(), 0xffffffff);
    return hn::Mul(hn::And(x, half), hn::And(y, half));
#else
    const hn::Repartition<std::uint32_t, Tag> halves;
    return hn::BitCast(Tag(), hn::MulEven(hn::BitCast(halves, x), hn::BitCast(halves, y)));
#endif
  }

  void look_up(const Lookup& table) const {
    std::array<std::uint64_t, max_lanes> words;
    for (std::size_t i = 0; i < lanes; ++i) words[i] = a[a_varies ? i : 0];
    table.map({words.data(), lanes});
    std::copy_n(words.begin(), lanes, out);
  }

  void compute(Opcode code, int k) const {
    using V = Vector;
    switch (code) {
      case Opcode::add: return each([](V x, V y) HWY_ATTR { return hn::Add(x, y); });
      case Opcode::sub: return each([](V x, V y) HWY_ATTR { return hn::Sub(x, y); });
      case Opcode::mul: return each([](V x, V y) HWY_ATTR { return hn::Mul(x, y); });
      case Opcode::mul_halves: return each([](V x, V y) HWY_ATTR { return mul_halves(x, y); });
      case Opcode::bit_and: return each([](V x, V y) HWY_ATTR { return hn::And(x, y); });
      case Opcode::bit_or: return each([](V x, V y) HWY_ATTR { return hn::Or(x, y); });
      case Opcode::bit_xor: return each([](V x, V y) HWY_ATTR { return hn::Xor(x, y); });
      case Opcode::shl: return each([k](V x, V) HWY_ATTR { return hn::ShiftLeftSame(x, k); });
      case Opcode::shr: return each([k](V x, V) HWY_ATTR { return hn::ShiftRightSame(x, k); });
      case Opcode::sar:
        return each([k](V x, V) HWY_ATTR {
          return hn::BitCast(Tag(), hn::ShiftRightSame(as_signed(x), k));
        });
      case Opcode::rotl:
        return each([k](V x, V) HWY_ATTR {
          return hn::Or(hn::ShiftLeftSame(x, k), hn::ShiftRightSame(x, -k & (lane_bits - 1)));
        });
      case Opcode::shl_by:
        return each([](V x, V y) HWY_ATTR { return unless_past_lane(y, hn::Shl(x, in_lane(y))); });
      case Opcode::shr_by:
        return each([](V x, V y) HWY_ATTR { return unless_past_lane(y, hn::Shr(x, in_lane(y))); });
      case Opcode::rotl_by:
        return each([](V x, V y) HWY_ATTR {
          return hn::Or(hn::Shl(x, in_lane(y)), hn::Shr(x, in_lane(hn::Sub(hn::Zero(Tag()), y))));
        });
      case Opcode::less:
        return each([](V x, V y) HWY_ATTR {
          return hn::VecFromMask(Tag(), hn::RebindMask(Tag(), hn::Lt(as_signed(x), as_signed(y))));
        });
      case Opcode::equal:
        return each([](V x, V y) HWY_ATTR { return hn::VecFromMask(Tag(), hn::Eq(x, y)); });
      default: throw std::logic_error("an instruction that is not for vectors was interpreted");
    }
  }
};

template <class Lane>
class BlockLoop final : public Loop {
 public:
  explicit BlockLoop(Tape tape)
      : tape_(std::move(tape)),
        slots_(assign_slots(tape_)),
        // With many values alive, short blocks keep them in the cache.
        lanes_(slots_.count <= 64 ? max_lanes : max_lanes / 8),
        constants_(tape_, lanes_) {}

  [[nodiscard]] std::size_t lanes() const override { return lanes_; }

  void run(const void* const* loads, void* const* stores, void* states,
           std::uint64_t passes) const override {
    const std::unique_ptr<Line[]> lines(
        new Line[slots_.count * lanes_ * sizeof(Lane) / sizeof(Line)]);
    Lane* const scratch = reinterpret_cast<Lane*>(lines.get());
    Lane* const state_rows = static_cast<Lane*>(states);
    for (std::uint64_t pass = 0; pass < passes; ++pass) {
      for (Ref at = 0; at < tape_.instructions.size(); ++at) {
        const Instruction& instruction = tape_.instructions[at];
        Lane* const out = scratch + slots_.of[at] * lanes_;
        if (instruction.code == Opcode::load) {
          std::copy_n(static_cast<const Lane*>(loads[instruction.value]) + pass * lanes_, lanes_,
                      out);
        } else if (instruction.code == Opcode::state) {
          std::copy_n(state_rows + instruction.value * lanes_, lanes_, out);
        } else if (!instruction.is_constant()) {
          execute(instruction, scratch, out);
        }
      }
      for (std::size_t i = 0; i < tape_.stores.size(); ++i) {
        write(tape_.stores[i], scratch, static_cast<Lane*>(stores[i]) + pass * lanes_);
      }
      for (std::size_t i = 0; i < tape_.next_states.size(); ++i) {
        write(tape_.next_states[i], scratch, state_rows + i * lanes_);
      }
    }
  }

 private:
  [[nodiscard]] bool varies(Ref ref) const { return !tape_.instructions[ref].is_constant(); }

  const Lane* place(Ref ref, const Lane* scratch) const {
    if (varies(ref)) return scratch + slots_.of[ref] * lanes_;
    return reinterpret_cast<const Lane*>(constants_.data() + constants_.line_of(ref));
  }

  void execute(const Instruction& instruction, const Lane* scratch, Lane* out) const {
    const Ref a = instruction.operands().front();
    const Ref b = instruction.operands().back();
    const Block<Lane> block{place(a, scratch), varies(a), place(b, scratch),
                            varies(b),         out,       lanes_};
    if (instruction.code == Opcode::lookup) return block.look_up(*tape_.tables[instruction.value]);
    block.compute(instruction.code, static_cast<int>(instruction.value));
  }

  void write(Ref ref, const Lane* scratch, Lane* to) const {
    const Lane* const from = place(ref, scratch);
    varies(ref) ? std::copy_n(from, lanes_, to) : std::fill_n(to, lanes_, *from);
  }

  Tape tape_;
  Slots slots_;
  std::size_t lanes_;
  Constants constants_;
};

std::unique_ptr<Loop> make_block_loop(Tape&& tape) {
  if (tape.lane_bits == 32) return std::make_unique<BlockLoop<std::uint32_t>>(std::move(tape));
  return std::make_unique<BlockLoop<std::uint64_t>>(std::move(tape));
}

void widen_words(const std::uint32_t* from, std::uint64_t* to, std::size_t count) {
  const hn::ScalableTag<std::uint64_t> wide;
  const hn::Rebind<std::uint32_t, decltype(wide)> narrow;
  std::size_t i = 0;
  for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide)) {
    hn::StoreU(hn::PromoteTo(wide, hn::LoadU(narrow, from + i)), wide, to + i);
  }
  std::copy(from + i, from + count, to + i);
}

void narrow_words(const std::uint64_t* from, std::uint32_t* to, std::size_t count) {
  const hn::ScalableTag<std::uint64_t> wide;
  const hn::Rebind<std::uint32_t, decltype(wide)> narrow;
  std::size_t i = 0;
  for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide)) {
    hn::StoreU(hn::TruncateTo(narrow, hn::LoadU(wide, from + i)), narrow, to + i);
  }
  std::copy(from + i, from + count, to + i);
}

}  // namespace tfun::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::kernel {

// NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved, through a function pointer.
std::unique_ptr<Loop> interpreted_loop(Tape tape) {
  return TFUN_DISPATCH(make_block_loop)(std::move(tape));
}

void convert(std::span<const std::uint32_t> from, std::span<std::uint64_t> to) {
  TFUN_DISPATCH(widen_words)(from.data(), to.data(), from.size());
}

void convert(std::span<const std::uint64_t> from, std::span<std::uint32_t> to) {
  TFUN_DISPATCH(narrow_words)(from.data(), to.data(), from.size());
}

}  // namespace tfun::kernel
#endif
