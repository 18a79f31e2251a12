#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "tensornet/contraction/step.h"

namespace ketwork::contraction {

/// A sliced mode of a tensor: the tensor starts `stride` later for each unit of that digit of the slice's number.
struct Shift {
  size_t digit;
  uint64_t stride;
};

struct Instruction {
  Step step;
  /// Where the tensors of slice 0 start in the arena.
  Offsets starts;
  std::array<std::vector<Shift>, 3> shifts;

  Offsets startsFor(std::span<const uint64_t> digits) const;
};

/// How often an instruction runs: when constant operands have changed, on every run, or for every slice.
enum Stage : unsigned { kConstant, kShared, kSliced };

/// Instructions that work on one arena of elements, which holds the operands, the intermediates and the results.
struct Program {
  uint64_t arenaSize = 0;
  /// The part of the arena that every run starts by clearing.
  uint64_t resultStart = 0;
  uint64_t resultSize = 0;
  /// The bases of the digits of a slice's number, least significant first.
  std::vector<uint64_t> sliceExtents;
  uint64_t numSlices = 1;
  std::array<std::vector<Instruction>, 3> stages;
};

/// Reads what core/tensornet/network/code.ts writes, and refuses any instruction that could leave the arena.
Program readProgram(std::span<const double> code, uint64_t arenaSize);

}  // namespace ketwork::contraction
