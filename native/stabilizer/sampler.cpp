#include "stabilizer/sampler.h"

#include "common/rounding.h"

namespace ketwork::stabilizer {

Sampler::Sampler(const Widths& widths) : widths_(widths) {
  for (size_t table = 0; table < kNumTables; ++table) rowBytes_[table] = bytesForBits(widths[table]);
}

void Sampler::draw(uint64_t seed, uint64_t firstBatch, uint64_t shots, Progress& progress) {
  shots_ = 0;
  const size_t batches = dividedUp(shots, kBatchShots);
  for (size_t table = 0; table < kNumTables; ++table) {
    const double bytes = static_cast<double>(batches * kBatchShots) * static_cast<double>(rowBytes_[table]);
    if (bytes <= static_cast<double>(tables_[table].size())) continue;
    requireMemory(bytes, "A batch of shots", "Sample a shorter circuit.");
    tables_[table].resize(static_cast<size_t>(bytes));
  }
  fill(seed, firstBatch, batches, progress);
  shots_ = shots;
}

size_t Sampler::bytes() const {
  size_t total = 0;
  for (const auto& table : tables_) total += table.size();
  return total;
}

BatchOutput Sampler::outputOf(size_t batch) {
  BatchOutput output{{}, rowBytes_};
  for (size_t table = 0; table < kNumTables; ++table) {
    output.rows[table] = tables_[table].data() + batch * kBatchShots * rowBytes_[table];
  }
  return output;
}

}  // namespace ketwork::stabilizer
