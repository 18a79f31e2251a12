#include "stabilizer/tableau.h"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

#include "common/memory.h"
#include "common/rounding.h"

namespace ketwork::stabilizer {
namespace {

uint8_t parity(uint64_t bits) {
  return std::popcount(bits) & 1;
}

/// U† G U, as i^phase times the product, in order, of the generators in `factors`.
struct Preimage {
  PauliCode factors = 0;
  uint8_t phase = 0;
};

std::array<Preimage, 4> invertGate(uint32_t gate, int numGenerators) {
  std::array<Preimage, 4> preimages;
  for (PauliCode factors = 1; factors >> numGenerators == 0; ++factors) {
    PauliCode product = 0;
    int phase = 0;
    for (int generator = 0; generator < numGenerators; ++generator) {
      if (((factors >> generator) & 1) == 0) continue;
      const PauliCode image = imageOf(gate, generator);
      const int numY = std::popcount(image & (image >> 1) & 5);
      phase += numY + (isImageNegative(gate, generator) ? 2 : 0) + 2 * parity((product >> 1) & image & 5);
      product ^= image;
    }
    if (std::has_single_bit(product)) preimages[std::countr_zero(product)] = {factors, static_cast<uint8_t>(-phase)};
  }
  return preimages;
}

}  // namespace

Tableau::Tableau(uint32_t numQubits) {
  addQubits(numQubits);
}

void Tableau::addQubits(uint32_t count) {
  const size_t total = size_t{numQubits_} + count;
  const size_t words = dividedUp(total, 64);
  if (words > words_) {
    // Room for every row of this width, so that adding qubits one by one seldom copies.
    const size_t capacity = 2 * (64 * words) * (2 * words);
    requireMemory(static_cast<double>(capacity) * sizeof(uint64_t), "A tableau of " + std::to_string(total) + " qubits",
                  "Use fewer qubits.");
    std::vector<uint64_t> wider;
    wider.reserve(capacity);
    wider.resize(2 * size_t{numQubits_} * 2 * words);
    for (size_t half = 0; half < 4 * size_t{numQubits_}; ++half) {
      std::copy_n(bits_.data() + half * words_, words_, wider.data() + half * words);
    }
    bits_ = std::move(wider);
    words_ = words;
  }
  bits_.resize(2 * total * 2 * words_);
  phases_.resize(2 * total);
  for (; numQubits_ < total; ++numQubits_) {
    const uint64_t bit = uint64_t{1} << (numQubits_ % 64);
    row(2 * numQubits_)[numQubits_ / 64] = bit;
    row(2 * numQubits_ + 1)[words_ + numQubits_ / 64] = bit;
  }
}

uint8_t Tableau::multiply(uint64_t* __restrict left, const uint64_t* __restrict right) const {
  const size_t words = words_;
  uint64_t crossings = 0;
  for (size_t word = 0; word < words; ++word) {
    crossings ^= left[words + word] & right[word];
    left[word] ^= right[word];
    left[words + word] ^= right[words + word];
  }
  return 2 * parity(crossings);
}

void Tableau::applyGate(uint32_t gate, int arity, Targets targets) {
  const int numGenerators = 2 * arity;
  const std::array<Preimage, 4> preimages = invertGate(gate, numGenerators);
  const size_t rowWords = 2 * words_;
  std::vector<uint64_t> scratch(numGenerators * rowWords);
  for (size_t start = 0; start < targets.size(); start += arity) {
    const auto rowOf = [&](int generator) { return targets[start + generator / 2].xRow() + generator % 2; };
    const auto moves = [&](int generator) { return preimages[generator].factors != PauliCode{1} << generator; };
    std::array<uint8_t, 4> phases{};
    for (int generator = 0; generator < numGenerators; ++generator) {
      const auto [factors, phase] = preimages[generator];
      uint64_t* product = scratch.data() + generator * rowWords;
      const size_t first = rowOf(std::countr_zero(factors));
      phases[generator] = phase + phases_[first];
      if (moves(generator)) std::copy_n(row(first), rowWords, product);
      for (PauliCode rest = factors & (factors - 1); rest != 0; rest &= rest - 1) {
        const size_t next = rowOf(std::countr_zero(rest));
        phases[generator] += phases_[next] + multiply(product, row(next));
      }
    }
    for (int generator = 0; generator < numGenerators; ++generator) {
      if (moves(generator)) std::copy_n(scratch.data() + generator * rowWords, rowWords, row(rowOf(generator)));
      phases_[rowOf(generator)] = phases[generator];
    }
  }
}

void Tableau::applyPauli(Target pauli) {
  if (pauli.hasZ()) phases_[pauli.xRow()] += 2;
  if (pauli.hasX()) phases_[pauli.zRow()] += 2;
}

Tableau::Pauli Tableau::pullBack(Targets product) const {
  Pauli pauli{std::vector<uint64_t>(2 * words_)};
  for (const Target factor : product) {
    if (factor.hasX()) pauli.phase += phases_[factor.xRow()] + multiply(pauli.bits.data(), row(factor.xRow()));
    if (factor.hasZ()) pauli.phase += phases_[factor.zRow()] + multiply(pauli.bits.data(), row(factor.zRow()));
    pauli.phase += (factor.hasX() && factor.hasZ() ? 1 : 0) + (factor.isInverted() ? 2 : 0);
  }
  return pauli;
}

// A generator G that anticommutes with P becomes -iGP.
void Tableau::rotate(Targets product) {
  const Pauli axis = pullBack(product);
  const auto turn = [&](size_t index) { phases_[index] += 3 + axis.phase + multiply(row(index), axis.bits.data()); };
  for (const Target factor : product) {
    if (factor.hasZ()) turn(factor.xRow());
    if (factor.hasX()) turn(factor.zRow());
  }
}

int Tableau::expectation(Targets product) const {
  const Pauli pauli = pullBack(product);
  if (std::any_of(pauli.bits.data(), pauli.bits.data() + words_, [](uint64_t word) { return word != 0; })) return 0;
  return (pauli.phase & 2) == 0 ? 1 : -1;
}

bool Tableau::measure(Targets product, bool choice) {
  Pauli pauli = pullBack(product);
  for (size_t word = 0; word < words_; ++word) {
    if (pauli.bits[word] == 0) continue;
    pauli.phase += choice ? 2 : 0;
    collapse(pauli, 64 * word + std::countr_zero(pauli.bits[word]));
    return choice;
  }
  return (pauli.phase & 2) != 0;
}

// The state goes from |0> to (1 + M)|0>, which is V|0> for the Clifford V = (Z + M)/√2, with Z on the pivot. V R V is
// R, -R, RZM or -RZM as the row R anticommutes with neither of Z and M, both, M alone or Z alone.
void Tableau::collapse(const Pauli& stabilizer, size_t pivot) {
  const uint64_t* x = stabilizer.bits.data();
  const uint64_t* z = x + words_;
  std::vector<size_t> usedWords;
  for (size_t word = 0; word < words_; ++word) {
    if ((x[word] | z[word]) != 0) usedWords.push_back(word);
  }
  const uint64_t pivotBit = uint64_t{1} << (pivot % 64);
  for (size_t index = 0; index < phases_.size(); ++index) {
    uint64_t* rowX = row(index);
    uint64_t* rowZ = rowX + words_;
    uint64_t overlap = 0;
    for (const size_t word : usedWords) overlap ^= (rowX[word] & z[word]) ^ (rowZ[word] & x[word]);
    const bool clashesWithPivot = (rowX[pivot / 64] & pivotBit) != 0;
    const bool clashesWithStabilizer = overlap != 0 && parity(overlap) != 0;
    if (clashesWithPivot) phases_[index] += 2;
    if (clashesWithPivot == clashesWithStabilizer) continue;
    rowZ[pivot / 64] ^= pivotBit;
    uint64_t crossings = 0;
    for (const size_t word : usedWords) {
      crossings ^= rowZ[word] & x[word];
      rowX[word] ^= x[word];
      rowZ[word] ^= z[word];
    }
    phases_[index] += stabilizer.phase + 2 * parity(crossings);
  }
}

// Z on any qubit of |0...0> leaves the state alone, and flips the results whose rows have an X there.
Support Tableau::support(const std::vector<uint32_t>& qubits) const {
  requireMemory(static_cast<double>(bytes()), "A copy of the tableau", "Use fewer qubits.");
  Tableau measured = *this;
  Support support{std::vector<uint8_t>(bytesForBits(qubits.size())), {0}, {}};
  std::vector<std::vector<uint32_t>> generators(numQubits_);
  for (uint32_t place = 0; place < qubits.size(); ++place) {
    const Target target = Target::of(qubits[place], 2);
    if (measured.measure({&target, 1}, false)) support.offset[place / 8] |= 1 << (place % 8);
    for (size_t word = 0; word < words_; ++word) {
      for (uint64_t rest = row(target.zRow())[word]; rest != 0; rest &= rest - 1) {
        generators[64 * word + std::countr_zero(rest)].push_back(place);
      }
    }
  }
  for (const std::vector<uint32_t>& generator : generators) {
    if (generator.empty()) continue;
    support.flips.insert(support.flips.end(), generator.begin(), generator.end());
    support.starts.push_back(static_cast<uint32_t>(support.flips.size()));
  }
  return support;
}

}  // namespace ketwork::stabilizer
