#pragma once

#include "common/progress.h"
#include "stabilizer/analysis/model.h"
#include "stabilizer/program.h"

namespace ketwork::stabilizer {

struct AnalysisOptions {
  /// Split each error into parts that flip at most two detectors.
  bool decompose;
  /// Treat the disjoint cases of a channel as independent, where no independent errors equal it.
  bool approximateDisjoint;
};

/// The detector error model of a circuit.
ModelLines analyze(const Program& program, const AnalysisOptions& options, Progress& progress);

}  // namespace ketwork::stabilizer
