#pragma once

#include "stabilizer/analysis/analyzer.h"
#include "stabilizer/analysis/channel_cases.h"
#include "stabilizer/analysis/error_table.h"
#include "stabilizer/analysis/tracker.h"

namespace ketwork::stabilizer {

/// Turns the noise of an instruction into independent errors.
class NoiseCollector {
 public:
  NoiseCollector(const Program& program, const AnalysisOptions& options) : program_(program), options_(options) {}

  /// `tracker` stands just after instruction number `index`.
  void collect(size_t index, Tracker& tracker, ErrorTable& errors);

 private:
  struct Channel {
    CaseChances chances;
    bool isDisjoint;
  };

  Channel channelOf(const Instruction& instruction) const;
  void collectChannel(const Instruction& instruction, const Tracker& tracker, ErrorTable& errors);
  void collectChain(size_t last, Tracker& tracker, ErrorTable& errors);
  void requireApproximation(const Instruction& instruction) const;

  const Program& program_;
  AnalysisOptions options_;
  ChannelCases cases_;
  Symptom symptom_;
};

}  // namespace ketwork::stabilizer
