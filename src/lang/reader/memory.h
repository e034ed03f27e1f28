// The variables of a text while it is read. Every write goes into a journal, so that both arms of
// a branch on the input can be run from the same state and their changes merged afterwards.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "lang/reader/syntax.h"
#include "lang/reader/value.h"

namespace tfun::lang::reader {

using CellId = std::uint32_t;

struct Cell {
  Value value{};
  /// What a number is converted to when it is stored; none where variables have no type.
  Type type{};
  /// It takes the type of the first number that is stored.
  bool infers = false;
  /// The variable, and the place in it if that is an array.
  std::string_view name{};
  std::int32_t item = -1;
  /// Which unknown it started as, if any.
  std::int32_t unknown = -1;
};

/// A variable that the text gives no value: an input or a parameter.
struct Unknown {
  std::string name;
  Place place = 0;
  const TypeName* declared = nullptr;
  /// The argument that it is or belongs to, if any.
  int argument = -1;
  /// The argument itself, passed by value.
  bool is_direct = false;
  CellId cell = 0;
  /// None unless it is a number.
  Type type{};
  /// The text gives it a type, or a first value.
  bool is_declared = false;
  bool is_read = false;
  bool is_assigned = false;
  /// Set when it is first needed.
  Value value{};
};

/// An array, a tuple or a structure.
struct Aggregate {
  std::vector<CellId> items{};
  std::map<std::string, CellId, std::less<>> members{};
  /// Assignment copies it.
  bool by_value = false;
  bool is_tuple = false;
  /// Its shape is not known: its parts are unknowns, made when they are asked for.
  bool is_open = false;
  const TypeName* element = nullptr;
  /// For an open one, the unknown that it stands for.
  std::int32_t unknown = -1;
  /// The table that was last made of the items, and their values then.
  std::shared_ptr<const Lookup> table{};
  std::vector<Value> tabulated{};
};

class Memory {
 public:
  using Mark = std::size_t;
  using Changes = std::map<CellId, Value>;

  CellId add(const Cell& cell) {
    cells_.push_back(cell);
    return static_cast<CellId>(cells_.size() - 1);
  }
  /// References last until the next cell is added.
  Cell& operator[](CellId id) { return cells_[id]; }
  [[nodiscard]] CellId size() const { return static_cast<CellId>(cells_.size()); }

  void write(CellId id, const Value& value) {
    journal_.emplace_back(id, cells_[id].value);
    cells_[id].value = value;
  }
  [[nodiscard]] Mark mark() const { return journal_.size(); }
  /// The cell of one write.
  [[nodiscard]] CellId written_at(Mark mark) const { return journal_[mark].first; }

  [[nodiscard]] Changes changes_since(Mark mark) const {
    Changes changes;
    for (; mark < journal_.size(); ++mark)
      changes[written_at(mark)] = cells_[written_at(mark)].value;
    return changes;
  }
  void undo_to(Mark mark) {
    for (; journal_.size() > mark; journal_.pop_back()) {
      cells_[journal_.back().first].value = journal_.back().second;
    }
  }

 private:
  std::vector<Cell> cells_;
  std::vector<std::pair<CellId, Value>> journal_;
};

}  // namespace tfun::lang::reader
