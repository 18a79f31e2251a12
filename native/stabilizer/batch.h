#pragma once

// The hot loops of sampling. Each call makes one batch of shots from one seed.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/progress.h"
#include "common/simd.h"
#include "stabilizer/instruction.h"

namespace ketwork::stabilizer {

/// The same at every SIMD level, so that a seed means the same on every machine.
constexpr uint32_t kBatchShots = 512;
constexpr size_t kBatchRowBytes = kBatchShots / 8;

/// The tables that sampling fills, each with a row for each shot, packed as bits.
enum Table : uint8_t { kDetections, kObservables, kMeasurements, kNumTables };

struct BatchOutput {
  /// Each has room for a whole batch.
  std::array<uint8_t*, kNumTables> rows;
  /// 0 for a table that is not wanted.
  std::array<size_t, kNumTables> rowBytes;
};

/// Results wait for transposition in 8 blocks of 64 rows. A spare row keeps the blocks out of each other's cache sets.
constexpr size_t kBlockRows = 65;
/// Rows of workspace that `sampleFrames` needs besides the frame machine's own.
constexpr size_t kStagingRows = size_t{kNumTables} * 8 * kBlockRows;

/// Independent errors of much the same chance. They are drawn at the highest, and then thinned.
struct ErrorGroup {
  struct Member {
    /// Kept if 32 random bits are below this.
    uint64_t keepBelow;
    /// Its stretch of `flips`.
    uint32_t first;
    uint32_t last;
  };

  double gapScale;
  std::vector<Member> members;
  /// Twice the bit's number, plus its table.
  std::vector<uint32_t> flips;
};

KETWORK_DECLARE_SIMD(void sampleFrames(const ProgramView& program, uint64_t seed, void* workspace,
                                       const BatchOutput& output, const Progress& progress);)
KETWORK_DECLARE_SIMD(void sampleErrors(const std::vector<ErrorGroup>& groups, uint64_t seed,
                                       const BatchOutput& output);)

}  // namespace ketwork::stabilizer
