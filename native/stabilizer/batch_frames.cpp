#include <algorithm>
#include <cstring>
#include <utility>

#include "common/rounding.h"
#include "stabilizer/batch.h"
#include "stabilizer/frame_machine.h"
#include "stabilizer/wide_random.h"

namespace ketwork::stabilizer::KETWORK_SIMD {
namespace {

/// Exchanges the blocks of side `kSide` that lie off the diagonal, in words `kStep` apart.
template <int kSide, int kStep>
void exchangeBlocks(Part (&words)[8]) {
  constexpr uint64_t kLowHalves = ~uint64_t{0} / ((uint64_t{1} << kSide) + 1);
  for (int low = 0; low < 8; ++low) {
    if ((low & kStep) != 0) continue;
    const Part difference = ((words[low] >> kSide) ^ words[low + kStep]) & kLowHalves;
    words[low] ^= difference << kSide;
    words[low + kStep] ^= difference;
  }
}

/// Three of the six stages of a transposition, on eight words that stay in registers.
template <int kSpacing>
void transposeEight(Word* first) {
  for (int part = 0; part < kParts; ++part) {
    Part words[8];
    for (int index = 0; index < 8; ++index) words[index] = first[index * kSpacing].parts[part];
    exchangeBlocks<4 * kSpacing, 4>(words);
    exchangeBlocks<2 * kSpacing, 2>(words);
    exchangeBlocks<kSpacing, 1>(words);
    for (int index = 0; index < 8; ++index) first[index * kSpacing].parts[part] = words[index];
  }
}

/// Transposes the 64 x 64 bits in each lane of 64 words.
void transposeLanes(Word* words) {
  for (int start = 0; start < 8; ++start) transposeEight<8>(words + start);
  for (int start = 0; start < 64; start += 8) transposeEight<1>(words + start);
}

/// Transposes a square of lanes: exchanges the squares of `kSide` lanes that lie off the diagonal, then smaller ones.
template <int kSide, int... kLane>
void exchangeLanes(Part (&square)[kPartLanes], std::integer_sequence<int, kLane...> lanes) {
  for (int low = 0; low < kPartLanes; ++low) {
    if ((low & kSide) != 0) continue;
    const Part upper = square[low];
    const Part lower = square[low + kSide];
    square[low] = __builtin_shufflevector(upper, lower, ((kLane & kSide) != 0 ? kPartLanes + kLane - kSide : kLane)...);
    square[low + kSide] =
        __builtin_shufflevector(upper, lower, (kLane + ((kLane & kSide) != 0 ? kPartLanes : kSide))...);
  }
  if constexpr (kSide > 1) exchangeLanes<kSide / 2>(square, lanes);
}

/// Takes a word for each result and writes a row for each shot, 512 results at a time so that they stay in cache.
class TableWriter {
 public:
  TableWriter(Word* staging, const BatchOutput& output, Table table)
      : staging_(staging + table * 8 * kBlockRows), rows_(output.rows[table]), rowBytes_(output.rowBytes[table]) {}

  void push(const Word& flips) {
    if (rowBytes_ == 0) return;
    staged(count_++) = flips;
    if (count_ == kBatchShots) flush();
  }

  void flush() {
    if (count_ == 0) return;
    const uint32_t blocks = dividedUp(count_, 64);
    for (uint32_t index = count_; index < blocks * 64; ++index) staged(index) = Word{};
    for (uint32_t block = 0; block < blocks; ++block) transposeLanes(staging_ + block * kBlockRows);
    if (count_ == kBatchShots) {
      scatterWords();
    } else {
      scatterBytes(bytesForBits(count_));
    }
    rows_ += kBatchRowBytes;
    count_ = 0;
  }

 private:
  Word& staged(uint32_t result) { return staging_[result / 64 * kBlockRows + result % 64]; }

  /// Each row gets whole registers, so that many rows can wait for memory at once.
  void scatterWords() {
    const Word* staging = staging_;
    const size_t rowBytes = rowBytes_;
    uint8_t* rows = rows_;
    for (uint32_t shot = 0; shot < 64; ++shot) {
      for (int from = 0; from < kParts; ++from) {
        uint8_t* firstRow = rows + (64 * kPartLanes * from + shot) * rowBytes;
        for (int to = 0; to < kParts; ++to) {
          const Word* firstBlock = staging + to * kPartLanes * kBlockRows + shot;
          Part square[kPartLanes];
          for (int block = 0; block < kPartLanes; ++block) square[block] = firstBlock[block * kBlockRows].parts[from];
          exchangeLanes<kPartLanes / 2>(square, std::make_integer_sequence<int, kPartLanes>{});
          for (int lane = 0; lane < kPartLanes; ++lane) {
            std::memcpy(firstRow + 64 * lane * rowBytes + to * sizeof(Part), &square[lane], sizeof(Part));
          }
        }
      }
    }
  }

  void scatterBytes(size_t bytes) {
    const Word* staging = staging_;
    const size_t rowBytes = rowBytes_;
    uint8_t* row = rows_;
    for (uint32_t shot = 0; shot < kBatchShots; ++shot, row += rowBytes) {
      const auto* source = reinterpret_cast<const uint8_t*>(staging + shot % 64) + shot / 64 * 8;
      // A byte of a row comes from the block of 64 words that is an eighth of its number.
      constexpr size_t kSpread = kBlockRows * sizeof(Word) / 8;
      size_t byte = 0;
      for (; byte + 8 <= bytes; byte += 8) std::memcpy(row + byte, source + byte * kSpread, 8);
      for (source += byte * kSpread; byte < bytes; ++byte) row[byte] = source[byte % 8];
    }
  }

  Word* staging_;
  uint8_t* rows_;
  size_t rowBytes_;
  uint32_t count_ = 0;
};

struct Rows {
  Word* words;

  Word& operator[](size_t row) const { return words[row]; }

  /// By bytes, so that one error seldom has to wait for the store of the one before it.
  void flip(size_t row, uint32_t shot, uint32_t bit) const {
    reinterpret_cast<uint8_t*>(words + row)[shot / 8] ^= bit << (shot % 8);
  }
};

class Host {
 public:
  Host(uint64_t seed, Word* staging, const BatchOutput& output, const Progress& progress)
      : random_(seed),
        detections_(staging, output, kDetections),
        observables_(staging, output, kObservables),
        measurements_(staging, output, kMeasurements),
        progress_(progress) {}

  Word randomWord() { return random_.word(); }

  template <typename Visit>
  void forEachHit(double gapScale, uint32_t sites, Visit visit) {
    random_.forEachSuccess(gapScale, int64_t{sites} * kBatchShots, [visit](uint64_t trial, uint32_t bits) {
      visit(trial / kBatchShots, trial % kBatchShots, bits);
    });
  }

  void emitDetector(const Word& flips) { detections_.push(flips); }
  void emitObservable(const Word& flips) { observables_.push(flips); }
  void emitMeasurement(const Word& flips) { measurements_.push(flips); }
  void checkpoint() const { progress_.throwIfCancelled(); }

  void finish() {
    detections_.flush();
    observables_.flush();
    measurements_.flush();
  }

 private:
  WideRandom random_;
  TableWriter detections_;
  TableWriter observables_;
  TableWriter measurements_;
  const Progress& progress_;
};

}  // namespace

void sampleFrames(const ProgramView& program, uint64_t seed, void* workspace, const BatchOutput& output,
                  const Progress& progress) {
  auto* words = static_cast<Word*>(workspace);
  Host host(seed, words, output, progress);
  FrameMachine<Word, Rows, Host>(program, Rows{words + kStagingRows}, host).run();
  host.finish();
}

}  // namespace ketwork::stabilizer::KETWORK_SIMD
