#include "paths/annealing/bit_tree.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace ketwork::paths {
namespace {

/// With more extents than this, near ones share a word. That blurs the search a little, and no reported figure.
constexpr size_t kMaxExactExtents = 64;
constexpr double kBlur = 0.125;

}  // namespace

BitLayout::BitLayout(const Network& network) : bitOfMode(network.logExtents.size()) {
  std::set<std::pair<double, Mode>> used;
  std::set<double> extents;
  for (const Modes& modes : network.inputs) {
    for (const Mode mode : modes) {
      used.emplace(network.logExtents[mode], mode);
      extents.insert(network.logExtents[mode]);
    }
  }
  const double blur = extents.size() > kMaxExactExtents ? kBlur : 0;
  double wordExtent = -kInfinity;
  for (const auto& [logExtent, mode] : used) {
    if (logExtent > wordExtent + blur || modeOfBit.size() % kWordBits == 0) {
      modeOfBit.resize(words() * kWordBits);
      weights.push_back(std::llround(logExtent * kWeightUnit));
      wordExtent = logExtent;
    }
    bitOfMode[mode] = modeOfBit.size();
    modeOfBit.push_back(mode);
  }
  if (weights.empty()) weights.push_back(0);
}

BitTree::BitTree(const BitLayout& bits, const Tree& tree)
    : layout(&bits),
      joins(tree.joins),
      parents(tree.modes.size()),
      legs(tree.modes.size() * bits.words()),
      unsliced(bits.words(), ~Word{0}) {
  for (Node node = 0; node < nodeCount(); node++) {
    for (const Mode mode : tree.modes[node]) {
      const uint32_t bit = bits.bitOfMode[mode];
      legs[node * bits.words() + bit / kWordBits] |= Word{1} << bit % kWordBits;
    }
    if (tree.isOperand(node)) continue;
    for (const Node child : tree.children(node)) parents[child] = node;
  }
}

void BitTree::slice(uint32_t bit) {
  unsliced[bit / kWordBits] &= ~(Word{1} << bit % kWordBits);
  slicedBits.push_back(bit);
}

void BitTree::unslice(size_t index) {
  const uint32_t bit = slicedBits[index];
  unsliced[bit / kWordBits] |= Word{1} << bit % kWordBits;
  slicedBits.erase(slicedBits.begin() + index);
}

double BitTree::logSlices() const {
  double total = 0;
  for (const uint32_t bit : slicedBits) total += logExtent(bit);
  return total;
}

double BitTree::logWidth() const {
  Weight widest = 0;
  for (Node node = 0; node < nodeCount(); node++) widest = std::max(widest, weigh(node, node));
  return widest / kWeightUnit;
}

Solution BitTree::solution() const {
  double total = 0;
  for (const auto [left, right] : joins) total += std::exp2(weigh(left, right) / kWeightUnit);
  Solution result{joins, {}, std::log2(total) + logSlices()};
  for (const uint32_t bit : slicedBits) result.sliced.push_back(layout->modeOfBit[bit]);
  return result;
}

}  // namespace ketwork::paths
