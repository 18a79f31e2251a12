#include "realtime/segment.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <thread>
#include <tuple>

#include "common/error.h"

#ifdef __linux__
#include <linux/futex.h>
#include <sys/syscall.h>
#endif

namespace ketwork::realtime {
namespace {

[[noreturn]] void fail(const char* action, const std::string& path) {
  const std::string reason = std::generic_category().message(errno);
  throw Error("FILE_ERROR", std::string("Cannot ") + action + " the shared memory " + path + ": " + reason + ".");
}

size_t checkedSize(int descriptor, const std::string& path) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0) fail("examine", path);
  const auto bytes = static_cast<size_t>(status.st_size);
  const bool hasGoodSize = bytes > 0 && bytes <= Segment::kMaxBytes && bytes % sizeof(int32_t) == 0;
  if (S_ISREG(status.st_mode) && status.st_uid == geteuid() && hasGoodSize) return bytes;
  throw Error("FILE_ERROR", path + " is no shared memory: it must be this user's file, of whole words up to 256 MiB.");
}

}  // namespace

Segment::File::File(const std::string& path) : descriptor_(open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW)) {
  if (descriptor_ < 0) fail("open", path);
}

Segment::File::~File() {
  close(descriptor_);
}

Segment::Segment(const std::string& path, bool isOwner)
    : file_(path), isOwner_(isOwner), bytes_(checkedSize(file_.descriptor(), path)) {
  if (isOwner && flock(file_.descriptor(), LOCK_EX | LOCK_NB) != 0) fail("lock", path);
  void* memory = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED, file_.descriptor(), 0);
  if (memory == MAP_FAILED) fail("map", path);
  memory_ = {static_cast<int32_t*>(memory), [bytes = bytes_](int32_t* start) { munmap(start, bytes); }};
}

Segment::~Segment() {
  // A mapping keeps its file open, and so would keep the lock.
  if (isOwner_) flock(file_.descriptor(), LOCK_UN);
  // If this fails the pages stay until the last view goes, which harms nothing.
  std::ignore = mmap(memory_.get(), bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
}

bool Segment::isOwnerAlive() const {
  return isOwner_ || flock(file_.descriptor(), LOCK_SH | LOCK_NB) != 0;
}

#ifdef __linux__

void Segment::sleep(size_t word, int32_t expected, std::chrono::microseconds limit) const {
  const timespec timeout{limit.count() / 1'000'000, limit.count() % 1'000'000 * 1000};
  syscall(SYS_futex, &words()[word], FUTEX_WAIT, expected, &timeout, nullptr, 0);
}

void Segment::wake(size_t word) const {
  syscall(SYS_futex, &words()[word], FUTEX_WAKE, 1, nullptr, nullptr, 0);
}

#else

// With no futex, the sleeper naps and looks again.
void Segment::sleep(size_t /*word*/, int32_t /*expected*/, std::chrono::microseconds limit) const {
  std::this_thread::sleep_for(std::min(limit, std::chrono::microseconds(100)));
}

void Segment::wake(size_t /*word*/) const {}

#endif

}  // namespace ketwork::realtime
