#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "common/random.h"
#include "common/simd.h"
#include "paths/tree.h"

namespace ketwork::paths {

using Word = uint64_t;
constexpr size_t kWordBits = 64;

/// A logarithm in fixed point, so that sums are exact and the same on every processor.
using Weight = int64_t;
constexpr int kWeightFractionBits = 20;
constexpr double kWeightUnit = Weight{1} << kWeightFractionBits;

/// Gives each mode a bit. The modes of one word share an extent, so a size is a sum of weighted bit counts.
struct BitLayout {
  /// By word.
  std::vector<Weight> weights;
  std::vector<uint32_t> bitOfMode;
  std::vector<Mode> modeOfBit;

  explicit BitLayout(const Network& network);

  size_t words() const { return weights.size(); }
};

/// A tree of three or more operands whose sets of modes are bit sets, for cheap local moves.
struct BitTree {
  const BitLayout* layout;
  Joins joins;
  std::vector<Node> parents;
  /// `words()` for each node. Sliced modes stay in them.
  std::vector<Word> legs;
  /// The bits of the modes that are not sliced.
  std::vector<Word> unsliced;
  std::vector<uint32_t> slicedBits;

  BitTree(const BitLayout& bits, const Tree& tree);

  Node operandCount() const { return joins.size() + 1; }
  Node nodeCount() const { return parents.size(); }
  const Word* legsOf(Node node) const { return &legs[node * layout->words()]; }
  double logExtent(uint32_t bit) const { return layout->weights[bit / kWordBits] / kWeightUnit; }

  /// The size, in one slice, of the modes that either node has.
  Weight weigh(Node first, Node second) const {
    const Word* left = legsOf(first);
    const Word* right = legsOf(second);
    Weight total = 0;
    for (size_t word = 0; word < layout->words(); word++) {
      total += std::popcount((left[word] | right[word]) & unsliced[word]) * layout->weights[word];
    }
    return total;
  }

  /// Calls `visit(bit)` for each of those modes.
  template <typename Visit>
  void forEachBit(Node first, Node second, Visit visit) const {
    for (size_t word = 0; word < layout->words(); word++) {
      Word bits = (legsOf(first)[word] | legsOf(second)[word]) & unsliced[word];
      for (; bits != 0; bits &= bits - 1) visit(word * kWordBits + std::countr_zero(bits));
    }
  }

  void slice(uint32_t bit);
  /// `index` is into `slicedBits`.
  void unslice(size_t index);
  double logSlices() const;
  /// Of the largest tensor, in one slice.
  double logWidth() const;
  Solution solution() const;
};

/// The conditions of some sweeps. The energy of a step is its cost to the power `exponent`; a move that multiplies the
/// energy of its two steps by r > 1 is taken with probability r^(-1 / temperature).
struct Bath {
  double exponent;
  double temperature;
  /// No move takes a tensor past this, or enlarges one that is past it.
  double maxLogSize;
};

/// A sweep tries at each step to turn (AB)C into (AC)B.
KETWORK_DECLARE_SIMD(void sweep(BitTree& tree, const Bath& bath, size_t sweeps, Random& random);)

}  // namespace ketwork::paths
