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

/// Loads a register from the column `source` on, permutes and weighs its lanes, and adds it at the column `target`.
struct Gather {
  uint32_t target;
  uint32_t source;
  uint32_t channel;
};

/// Mixes the columns within a row, the same way in every row.
struct ColumnMap {
  /// Where the gathers of each register of a row begin.
  std::vector<size_t> starts;
  std::vector<Gather> gathers;
  /// For each gather a register of weights, and then one of lane numbers as integers of the same width.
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

}  // namespace ketwork::dynamics
