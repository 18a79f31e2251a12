#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "stabilizer/analysis/symptom.h"
#include "stabilizer/program.h"

namespace ketwork::stabilizer {

/// Walks a circuit backward, knowing at each point what an error on each qubit, or in each result, would flip.
class Tracker {
 public:
  /// Starts at the end of the program.
  explicit Tracker(const Program& program);

  /// Steps back over anything but a loop. Throws if a detector or observable proves not to be deterministic.
  void undo(const Instruction& instruction, Targets targets);
  /// Steps back over the |0> in which each qubit starts.
  void undoStart();

  /// The symptom of an X or a Z error, by the target's `xRow` or `zRow`.
  const Symptom& ofRow(size_t row) const { return rows_[row]; }
  /// The symptom of a wrong result, `lookback` results before this point.
  Flags ofRecord(uint64_t lookback) const;
  void ofProduct(Targets product, Symptom& symptom);

  uint64_t detectorsBefore() const { return detectors_; }

  /// Whether this is `later`, but for the numbering of detectors and results.
  bool repeats(const Tracker& later) const;
  /// Skips further back by `times` the distance that it has come from `later`, which it repeats.
  void skip(const Tracker& later, uint64_t times);

 private:
  void undoGate(uint32_t gate, int arity, Targets targets);
  void undoMeasurement(Targets product, int line);
  void undoReset(Targets basis, int line);
  /// Makes `flags` flip with each error that anticommutes with the product.
  void watch(Targets product, Flags flags);
  void watchAll(Targets targets, Flag flag);
  void requireCommuting(Targets product, const char* event, int line);

  std::vector<Symptom> rows_;
  /// By the result's number; only those that matter to something later.
  std::map<uint64_t, Symptom> records_;
  uint64_t measurements_;
  uint64_t detectors_;
  Symptom scratch_;
  Symptom product_;
  Symptom images_[4];
};

}  // namespace ketwork::stabilizer
