#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/memory.h"
#include "dynamics/kronecker.h"

namespace ketwork::dynamics {

// A plan has real weights only. A weight belongs to a channel, `2 * slot + turn`, and stands for itself times the
// slot's coefficient times i^turn. A real Hamiltonian thus costs half of what a complex one does.

struct RowEntry {
  uint32_t source;
  uint32_t channel;
  double weight;
};

/// Makes each row from whole rows of the input.
struct RowMap {
  std::vector<size_t> starts;
  std::vector<RowEntry> entries;
};

/// Loads a register from the column `source` on, and permutes and weighs its lanes.
struct Gather {
  uint32_t source;
  uint32_t channel;
  /// Counts pairs of registers in `ColumnMap::tables`.
  uint32_t table;
};

/// The gathers that add up to the register at the column `target`: first those that move no lane, then the others.
struct GatherGroup {
  uint32_t target;
  uint32_t numStraight;
  uint32_t numPermuting;
};

/// Mixes the columns within a row, the same way in every row.
struct ColumnMap {
  /// None is empty.
  std::vector<GatherGroup> groups;
  std::vector<Gather> gathers;
  /// A register of weights, and then one of lane numbers as integers of the same width. Gathers share equal pairs.
  AlignedVector<std::byte> tables;
};

/// A term that acts on both sides. Its maps use no channels of their own.
struct CrossTerm {
  uint32_t channel;
  RowMap rows;
  ColumnMap columns;
};

struct Plan {
  /// All terms that act on one side only, merged.
  RowMap rows;
  ColumnMap columns;
  std::vector<CrossTerm> crossTerms;
};

Plan makePlan(const KroneckerSum& sum, const Layout& layout, size_t vectorBytes);

/// The whole action as one map, which takes all that is stored of a state for a single row. It pays for a state of a
/// few registers. Here the channel `2 * slot + part` stands for the real or imaginary part of the slot's coefficient.
ColumnMap makeFlatMap(const KroneckerSum& sum, const Layout& layout, size_t vectorBytes);

}  // namespace ketwork::dynamics
