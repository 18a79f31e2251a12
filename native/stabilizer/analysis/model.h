#pragma once

#include <cstdint>
#include <vector>

#include "common/progress.h"
#include "stabilizer/analysis/error_table.h"
#include "stabilizer/program.h"

namespace ketwork::stabilizer {

/// A DETECTOR with its number, or a SHIFT_COORDS.
struct Annotation {
  const Instruction* instruction;
  Flag detector;
};

/// A piece of a model: a folded loop, if `repeats` is not 0, and then errors and annotations. A loop's body is numbered
/// as in its first turn. Lists of sections and of annotations run backward in time, as the analysis does.
struct Section {
  uint64_t repeats = 0;
  uint64_t detectorsPerTurn = 0;
  uint32_t loopTag = 0;
  std::vector<Section> body;

  ErrorTable errors;
  std::vector<Annotation> annotations;
};

using Model = std::vector<Section>;

/// The lines of a `.dem` file, laid out as `DemInstructions` in core/qec/dem-instructions.ts.
struct ModelLines {
  std::vector<uint8_t> kinds;
  std::vector<uint32_t> argumentOffsets{0};
  std::vector<double> arguments;
  std::vector<uint32_t> targetOffsets{0};
  std::vector<uint32_t> targets;
  std::vector<uint32_t> tags;
};

ModelLines listModel(const Model& model, const Program& program);

/// Splits each part that has over two detectors into parts that have at most two, or throws.
void decomposeRemaining(Model& model, const Progress& progress);

}  // namespace ketwork::stabilizer
