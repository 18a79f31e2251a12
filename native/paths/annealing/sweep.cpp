#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "paths/annealing/bit_tree.h"

namespace ketwork::paths::KETWORK_SIMD {
namespace {

constexpr int kTableBits = 10;
constexpr size_t kTableSize = size_t{1} << kTableBits;
constexpr int kExponentBits = 8;
/// How many values of the exponential distribution a move draws from.
constexpr size_t kDraws = 256;

using PowerTable = std::array<double, kTableSize>;

const PowerTable& fractionalPowers() {
  static const PowerTable table = [] {
    PowerTable powers{};
    for (size_t step = 0; step < kTableSize; step++) powers[step] = std::exp2(static_cast<double>(step) / kTableSize);
    return powers;
  }();
  return table;
}

/// A move turns (staying, rising), falling into (staying, falling), rising. The pair in brackets is `inner`, the only
/// tensor whose modes change, and the whole is `parent`.
class Sweeper {
 public:
  Sweeper(BitTree& tree, const Bath& bath)
      : tree_(tree),
        words_(tree.layout->words()),
        weights_(tree.layout->weights.data()),
        unsliced_(tree.unsliced.data()),
        legs_(tree.legs.data()),
        operands_(tree.operandCount()),
        exponent_(std::llround(bath.exponent * (1 << kExponentBits))),
        isBounded_(bath.maxLogSize < kMaxLogSize),
        maxSize_(isBounded_ ? std::llround(bath.maxLogSize * kWeightUnit) : 0) {
    for (size_t draw = 0; draw < kDraws; draw++) allowances_[draw] = std::pow((draw + 0.5) / kDraws, -bath.temperature);
    for (const auto [left, right] : tree.joins) energies_.push_back(energy(legsOf(left), legsOf(right)));
  }

  void tryMove(Node inner, uint64_t draw) {
    const Node parent = tree_.parents[inner];
    Join& below = tree_.joins[inner - operands_];
    Join& above = tree_.joins[parent - operands_];
    Node& rising = below[draw & 1];
    Node& falling = above[above[0] == inner ? 1 : 0];
    const Word* stayingLegs = legsOf(below[1 - (draw & 1)]);
    const Word* risingLegs = legsOf(rising);
    const Word* fallingLegs = legsOf(falling);
    const Word* parentLegs = legsOf(parent);

    // The new inner tensor keeps just what `rising` or the parent's result has, so the upper step loops over those.
    const double lower = energy(stayingLegs, fallingLegs);
    const double upper = energy(risingLegs, parentLegs);
    const double before = energies_[inner - operands_] + energies_[parent - operands_];
    if (lower + upper > before * allowances_[(draw >> 1) % kDraws]) return;
    const auto kept = [&](size_t word) {
      return (stayingLegs[word] | fallingLegs[word]) & (risingLegs[word] | parentLegs[word]);
    };
    if (isBounded_) {
      const Weight size = weigh(kept);
      if (size > maxSize_ && size > weigh([&](size_t word) { return legsOf(inner)[word]; })) return;
    }

    Word* innerLegs = legsOf(inner);
    for (size_t word = 0; word < words_; word++) innerLegs[word] = kept(word);
    energies_[inner - operands_] = lower;
    energies_[parent - operands_] = upper;
    tree_.parents[rising] = parent;
    tree_.parents[falling] = inner;
    std::swap(rising, falling);
  }

 private:
  Word* legsOf(Node node) const { return legs_ + node * words_; }

  template <typename Bits>
  Weight weigh(Bits bits) const {
    Weight total = 0;
    for (size_t word = 0; word < words_; word++) total += std::popcount(bits(word) & unsliced_[word]) * weights_[word];
    return total;
  }

  /// To three digits: a table has the fraction of the power, and its whole part is written as a double's exponent.
  double energy(const Word* first, const Word* second) const {
    const Weight size = weigh([&](size_t word) { return first[word] | second[word]; });
    const Weight power = std::min((size * exponent_) >> kExponentBits, static_cast<Weight>(kMaxLogSize * kWeightUnit));
    const double whole = std::bit_cast<double>((1023 + (power >> kWeightFractionBits)) << 52);
    return whole * powers_[(power >> (kWeightFractionBits - kTableBits)) & (kTableSize - 1)];
  }

  BitTree& tree_;
  const size_t words_;
  const Weight* const weights_;
  const Word* const unsliced_;
  Word* const legs_;
  const Node operands_;
  const Weight exponent_;
  const bool isBounded_;
  const Weight maxSize_;
  const PowerTable& powers_ = fractionalPowers();
  /// The factors by which a move may raise the energy, all equally likely.
  std::array<double, kDraws> allowances_{};
  /// By join.
  std::vector<double> energies_;
};

}  // namespace

void sweep(BitTree& tree, const Bath& bath, size_t sweeps, Random& random) {
  Sweeper sweeper(tree, bath);
  const Node first = tree.operandCount();
  const Node root = tree.nodeCount() - 1;
  for (size_t done = 0; done < sweeps; done++) {
    for (Node inner = first; inner < root; inner++) sweeper.tryMove(inner, random.bits());
  }
}

}  // namespace ketwork::paths::KETWORK_SIMD
