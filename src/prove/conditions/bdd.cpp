#include "prove/conditions/bdd.h"

#include <bdd.h>

#include <algorithm>

// The C++ half of bdd.h renames these to wrappers of its own.
#undef bdd_init
#undef bdd_ithvar
#undef bdd_nithvar

// BuDDy reserves a slot of this stack before it computes what goes there, and a collection in
// between reads the slot. That is harmless if it holds an old node, but not fresh from malloc.
extern "C" int* bddrefstack;

namespace tfun::prove::conditions {
namespace {

/// A product's diagram outgrows any table within a few more bits, so a larger one buys little.
constexpr int max_bdd_nodes = 1 << 19;

std::recursive_mutex& buddy_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

const Budget* buddy_budget = nullptr;
unsigned buddy_operations = 0;

/// BuDDy would go on after an error, with every new node false, for as long as the operation takes.
/// It holds nothing that leaks when the stack is unwound, and its next operation starts afresh.
void on_buddy_error(int /*code*/) { throw OutOfBudget("the decision diagrams grew too large"); }

void start_buddy() {
  // Never shut down: bdd_done leaves dangling pointers that a second bdd_init trips over.
  bdd_init(3 * Bdd::variable_count, 1024);
  bdd_gbc_hook(nullptr);
  bdd_error_hook(on_buddy_error);
  bdd_setmaxincrease(max_bdd_nodes);
  bdd_setmaxnodenum(max_bdd_nodes);
  bdd_setcacheratio(8);
  bdd_setvarnum(Bdd::variable_count);
  std::fill_n(bddrefstack, 2 * Bdd::variable_count + 4, 0);
}

}  // namespace

Session::Session(const Budget* budget) : lock_(buddy_mutex()), outer_(buddy_budget) {
  if (bdd_isrunning() == 0) start_buddy();
  buddy_budget = budget;
}

Session::~Session() { buddy_budget = outer_; }

Bdd::Bdd(int id) : id_(id) {
  if (id_ < 2) return;
  if (buddy_budget != nullptr && ++buddy_operations % 64 == 0)
    buddy_budget->enforce("the work on the parameters");
  bdd_addref(id_);
}

Bdd::Bdd(const Bdd& other) : id_(other.id_) {
  if (id_ >= 2) bdd_addref(id_);
}

Bdd::~Bdd() {
  if (id_ >= 2) bdd_delref(id_);
}

Bdd Bdd::variable(int number) {
  if (number >= variable_count) throw OutOfBudget("there are too many bits of parameters");
  return Bdd(bdd_ithvar(number));
}

Bdd Bdd::operator~() const { return Bdd(id_ < 2 ? 1 - id_ : bdd_not(id_)); }

Bdd Bdd::operator&(const Bdd& other) const {
  if (is_false() || other.is_true()) return *this;
  return other.is_false() || is_true() ? other : Bdd(bdd_and(id_, other.id_));
}

Bdd Bdd::operator|(const Bdd& other) const {
  if (other.is_false()) return *this;
  return is_false() ? other : Bdd(bdd_or(id_, other.id_));
}

Bdd Bdd::operator^(const Bdd& other) const {
  if (other.is_false()) return *this;
  return is_false() ? other : Bdd(bdd_xor(id_, other.id_));
}

Bdd Bdd::given(int number, bool value) const {
  return Bdd(bdd_restrict(id_, value ? bdd_ithvar(number) : bdd_nithvar(number)));
}

Bdd Bdd::for_some(const Bdd& variables) const { return Bdd(bdd_exist(id_, variables.id_)); }

int Bdd::top_variable() const { return bdd_var(id_); }

Bdd Bdd::branch(bool value) const { return Bdd(value ? bdd_high(id_) : bdd_low(id_)); }

}  // namespace tfun::prove::conditions
