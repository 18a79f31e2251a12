#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "statevector/gate.h"
#include "statevector/shots/channel.h"

namespace ketwork::statevector {

/// Classical bits, packed eight to a byte with bit 0 the least significant.
using BitRow = std::vector<uint8_t>;

inline bool readBit(std::span<const uint8_t> row, size_t bit) {
  return hasBit(row[bit / 8], static_cast<int>(bit % 8));
}

inline void writeBit(std::span<uint8_t> row, size_t bit, bool value) {
  row[bit / 8] = (row[bit / 8] & ~(1U << bit % 8)) | (static_cast<unsigned>(value) << bit % 8);
}

/// A test on classical bits in postfix form. A token that is not negative is the number of a bit.
struct Condition {
  enum Token : int64_t { always = -1, negation = -2, conjunction = -3, disjunction = -4, difference = -5 };

  std::vector<int64_t> tokens;

  /// Whether each operator finds its operands, and one value is left.
  bool isWellFormed() const;
  bool holds(const BitRow& bits) const;
};

/// In the Z basis.
struct Measurement {
  int qubit;
  size_t bit;
  /// For each true outcome, the chance that the other is recorded.
  std::array<double, 2> misreading{};

  bool isFaithful() const { return misreading[0] == 0 && misreading[1] == 0; }
};

struct Noise {
  std::shared_ptr<const Channel> channel;
  /// The first is the channel's qubit 0.
  std::vector<int> targets;
};

struct Reset {
  int qubit;
};

struct Jump {
  size_t destination;
  Condition condition;
};

using Instruction = std::variant<Gate, Measurement, Noise, Reset, Jump>;

struct Program {
  size_t numBits = 0;
  std::vector<Instruction> instructions;
  /// Made after the last instruction, by sampling, so they cause no branching.
  std::vector<Measurement> finalMeasurements;
};

}  // namespace ketwork::statevector
