#include "stabilizer/circuit_sampler.h"

#include <utility>

#include "stabilizer/reference_run.h"
#include "stabilizer/tableau.h"

namespace ketwork::stabilizer {

CircuitSampler::CircuitSampler(Program program, bool keepsMeasurements)
    : Sampler({program.totals().detectors, program.numObservables(),
               keepsMeasurements ? program.totals().measurements : 0}),
      program_(std::move(program)) {
  program_.requireWalkable();
}

void CircuitSampler::fill(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) {
  fillFlips(seed, firstBatch, batches, progress);
  const BatchOutput output = outputOf(0);
  const size_t rowBytes = output.rowBytes[kMeasurements];
  if (rowBytes == 0) return;
  if (!reference_) {
    Tableau tableau(program_.numQubits());
    reference_ = runWithoutNoise(program_, tableau, progress);
  }
  const uint8_t* reference = reference_->data();
  for (size_t shot = 0; shot < batches * kBatchShots; ++shot) {
    uint8_t* row = output.rows[kMeasurements] + shot * rowBytes;
    for (size_t byte = 0; byte < rowBytes; ++byte) row[byte] ^= reference[byte];
  }
}

}  // namespace ketwork::stabilizer
