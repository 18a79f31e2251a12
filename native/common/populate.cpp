#include "common/populate.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <chrono>

#include "common/thread_pool.h"

namespace ketwork {

#ifdef MADV_POPULATE_WRITE
namespace {

using Clock = std::chrono::steady_clock;

/// What a stretch of small pages is taken to cost, with its release, until one has been timed.
constexpr std::chrono::microseconds kSmallPagesGuess{1500};
/// One slow round may only have lost its core for a moment, so the loser's time is slowly forgotten.
constexpr int kRoundsToForget = 16;

// What one call has learnt serves the next. Calls that overlap can only cost each other time.
std::atomic<bool> prefersHuge = true;
std::atomic<Clock::duration> timeOfOtherKind = Clock::duration(kSmallPagesGuess);

void usePages(const ZeroedBuffer& buffer, bool areHuge) {
  madvise(buffer.as<void>(), buffer.bytes(), areHuge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
}

/// A failure is harmless: the pages then come when they are written.
Clock::duration timeRound(const ZeroedBuffer& buffer, std::span<const size_t> stretches) {
  const Clock::time_point start = Clock::now();
  parallelFor(stretches.size(), [&](size_t n) {
    madvise(buffer.as<std::byte>() + stretches[n] * kHugePage, kHugePage, MADV_POPULATE_WRITE);
  });
  return Clock::now() - start;
}

}  // namespace

void populate(const ZeroedBuffer& buffer, std::span<const size_t> stretches) {
  // A process that makes one buffer after another gets its own huge pages back, so their price is paid only once.
  if (hasReleasedPages()) return;
  const size_t roundSize = insideParallelFor() ? 1 : threadCount();
  bool areHuge = prefersHuge;
  Clock::duration otherTime = timeOfOtherKind;
  if (!areHuge) usePages(buffer, false);
  for (size_t first = 0; first < stretches.size(); first += roundSize) {
    const auto time = timeRound(buffer, stretches.subspan(first, std::min(roundSize, stretches.size() - first)));
    if (time > otherTime) {
      areHuge = !areHuge;
      otherTime = time;
      usePages(buffer, areHuge);
    } else if (!areHuge) {
      otherTime -= otherTime / kRoundsToForget;
    }
  }
  prefersHuge = areHuge;
  timeOfOtherKind = otherTime;
  // The system may then join small pages in the background.
  if (!areHuge) usePages(buffer, true);
}
#else
void populate(const ZeroedBuffer& /*buffer*/, std::span<const size_t> /*stretches*/) {}
#endif

}  // namespace ketwork
