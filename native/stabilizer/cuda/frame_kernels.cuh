#pragma once

// Each thread carries 32 shots through the whole program. Word `w` of every row belongs to thread `w`, so a warp always
// reads and writes neighbouring words, and no two threads share any.

#include <cstdint>

#include "common/cuda/launch.cuh"
#include "common/rounding.h"
#include "common/split_mix.h"
#include "stabilizer/frame_machine.h"

namespace ketwork::stabilizer::gpu {

using Word = uint32_t;
constexpr uint32_t kWordShots = 32;

struct Rows {
  Word* own;
  size_t numWords;

  __host__ __device__ Word& operator[](size_t row) const { return own[row * numWords]; }
  __host__ __device__ void flip(size_t row, uint32_t shot, Word bit) const { own[row * numWords] ^= bit << shot; }
};

/// Where the flips of each table go, a row for each result; null for a table that is not wanted.
struct Results {
  Word* detections;
  Word* observables;
  Word* measurements;
};

class Host {
 public:
  __host__ __device__ Host(uint64_t seed, uint64_t stream, const Results& results, size_t word, size_t numWords)
      : state_(scramble(scramble(seed) + stream)), results_(results), word_(word), numWords_(numWords) {
    // Each thread steps by its own odd number, so that no two walk the same stretch of one cycle.
    step_ = scramble(~state_) | 1;
    hazard_ = exponential();
  }

  __host__ __device__ Word randomWord() { return static_cast<Word>(bits()); }

  /// An instruction seldom hits any of 32 shots, so what is left of an exponential is carried on to the next.
  template <typename Visit>
  __host__ __device__ void forEachHit(double gapScale, uint32_t sites, Visit visit) {
    const uint64_t trials = uint64_t{sites} * kWordShots;
    for (uint64_t trial = 0; trial < trials; ++trial) {
      const auto remaining = static_cast<double>(trials - trial);
      const double gap = hazard_ * gapScale;
      if (gap >= remaining) {
        hazard_ = fmax(0.0, hazard_ - remaining / gapScale);
        return;
      }
      trial += static_cast<uint64_t>(gap);
      visit(trial / kWordShots, trial % kWordShots, randomWord());
      hazard_ = exponential();
    }
  }

  __host__ __device__ void emitDetector(Word flips) { emit(results_.detections, flips); }
  __host__ __device__ void emitObservable(Word flips) { emit(results_.observables, flips); }
  __host__ __device__ void emitMeasurement(Word flips) { emit(results_.measurements, flips); }
  __host__ __device__ void checkpoint() const {}

 private:
  /// SplitMix64, whose state fits in two registers.
  __host__ __device__ uint64_t bits() { return scramble(state_ += step_); }
  __host__ __device__ double exponential() { return -log(static_cast<double>((bits() >> 11) + 1) * 0x1p-53); }

  __host__ __device__ void emit(Word*& row, Word flips) const {
    if (row == nullptr) return;
    row[word_] = flips;
    row += numWords_;
  }

  uint64_t state_;
  uint64_t step_;
  double hazard_;
  Results results_;
  size_t word_;
  size_t numWords_;
};

static __global__ void sampleFrames(ProgramView program, uint64_t seed, uint64_t firstWord, size_t numWords, Word* rows,
                                    Results results) {
  for (uint64_t word = cuda::globalThread(); word < numWords; word += cuda::globalThreadCount()) {
    Host host(seed, firstWord + word, results, word, numWords);
    FrameMachine<Word, Rows, Host>(program, Rows{rows + word, numWords}, host).run();
  }
}

/// From a row for each result to a row for each shot. A thread makes one byte of 32 shots.
static __global__ void packShots(const Word* results, uint64_t numResults, size_t numWords, uint8_t* shots) {
  const uint64_t rowBytes = bytesForBits(numResults);
  for (uint64_t item = cuda::globalThread(); item < numWords * rowBytes; item += cuda::globalThreadCount()) {
    const uint64_t word = item / rowBytes;
    const uint64_t byte = item % rowBytes;
    Word flips[8];
    for (uint32_t bit = 0; bit < 8; ++bit) {
      flips[bit] = 8 * byte + bit < numResults ? results[(8 * byte + bit) * numWords + word] : 0;
    }
    for (uint32_t shot = 0; shot < kWordShots; ++shot) {
      uint32_t packed = 0;
      for (uint32_t bit = 0; bit < 8; ++bit) packed |= ((flips[bit] >> shot) & 1) << bit;
      shots[(word * kWordShots + shot) * rowBytes + byte] = static_cast<uint8_t>(packed);
    }
  }
}

}  // namespace ketwork::stabilizer::gpu
