#include <algorithm>

#include "stabilizer/batch.h"
#include "stabilizer/wide_random.h"

namespace ketwork::stabilizer::KETWORK_SIMD {

void sampleErrors(const std::vector<ErrorGroup>& groups, uint64_t seed, const BatchOutput& output) {
  for (const Table table : {kDetections, kObservables}) {
    std::fill_n(output.rows[table], output.rowBytes[table] * kBatchShots, 0);
  }
  WideRandom random(seed);
  for (const ErrorGroup& group : groups) {
    const ErrorGroup::Member* members = group.members.data();
    const uint32_t* flips = group.flips.data();
    const auto trials = static_cast<int64_t>(group.members.size()) * kBatchShots;
    random.forEachSuccess(group.gapScale, trials, [=](uint64_t trial, uint32_t bits) {
      const ErrorGroup::Member member = members[trial / kBatchShots];
      if (bits >= member.keepBelow) return;
      for (uint32_t index = member.first; index < member.last; ++index) {
        const uint32_t table = flips[index] % 2;
        const uint32_t bit = flips[index] / 2;
        output.rows[table][trial % kBatchShots * output.rowBytes[table] + bit / 8] ^= 1 << (bit % 8);
      }
    });
  }
}

}  // namespace ketwork::stabilizer::KETWORK_SIMD
