#include "common/thread_pool.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "common/error.h"
#include "common/machine_limits.h"
#include "common/thread_limit.h"

namespace ketwork {
namespace {

constexpr int kMaxThreads = 1024;
// Waking a sleeping thread costs tens of microseconds, and loops tend to follow each other closely.
constexpr auto kSpinTime = std::chrono::microseconds(200);

thread_local bool insideBody = false;
std::atomic<int> chosenThreadCount = 0;

template <typename Condition>
void spinBriefly(Condition done) {
  const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
  while (!done() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

struct Loop {
  const std::function<void(size_t)>& body;
  size_t count;
  int vacancies;
  std::atomic<size_t> next = 0;
  std::atomic<int> helpers = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure = nullptr;

  bool wantsHelp() const { return vacancies > 0 && next.load() < count; }

  void work() {
    insideBody = true;
    try {
      for (size_t index = next++; index < count; index = next++) body(index);
    } catch (...) {
      next = count;
      if (!failed.exchange(true)) failure = std::current_exception();
    }
    insideBody = false;
  }
};

class Pool {
 public:
  void run(Loop& loop) {
    {
      const std::lock_guard lock(mutex_);
      for (; started_ < loop.vacancies; ++started_) std::thread([this] { serve(); }).detach();
      loops_.push_back(&loop);
      ++posted_;
    }
    workPosted_.notify_all();
    loop.work();

    const auto helpersLeft = [&] { return loop.helpers.load() == 0; };
    spinBriefly(helpersLeft);
    std::unique_lock lock(mutex_);
    std::erase(loops_, &loop);
    helperLeft_.wait(lock, helpersLeft);
  }

 private:
  [[noreturn]] void serve() {
    std::unique_lock lock(mutex_);
    while (true) {
      const auto found = std::find_if(loops_.begin(), loops_.end(), [](Loop* loop) { return loop->wantsHelp(); });
      if (found == loops_.end()) {
        awaitWork(lock);
      } else {
        help(**found, lock);
      }
    }
  }

  void help(Loop& loop, std::unique_lock<std::mutex>& lock) {
    --loop.vacancies;
    ++loop.helpers;
    lock.unlock();
    loop.work();
    lock.lock();
    --loop.helpers;
    helperLeft_.notify_all();
  }

  void awaitWork(std::unique_lock<std::mutex>& lock) {
    const auto workCame = [this, seen = posted_.load()] { return posted_.load() != seen; };
    lock.unlock();
    spinBriefly(workCame);
    lock.lock();
    workPosted_.wait(lock, workCame);
  }

  std::mutex mutex_;
  std::condition_variable workPosted_;
  std::condition_variable helperLeft_;
  std::vector<Loop*> loops_;
  std::atomic<size_t> posted_ = 0;
  int started_ = 0;
};

Pool& pool() {
  // Never destroyed: its threads outlive static destructors.
  static Pool& instance = *new Pool;
  return instance;
}

int defaultThreadCount() {
  const char* text = std::getenv("KETWORK_THREADS");
  if (text == nullptr || *text == '\0') return std::min(usableCores(), kMaxThreads);
  char* end = nullptr;
  const long count = std::strtol(text, &end, 10);
  if (*end != '\0' || count < 1 || count > kMaxThreads) {
    throw Error("INVALID_OPTION", "KETWORK_THREADS is \"" + std::string(text) + "\"; set it to a number from 1 to " +
                                      std::to_string(kMaxThreads) + ", or unset it.");
  }
  return static_cast<int>(count);
}

}  // namespace

int threadCount() {
  if (ThreadLimit::current() > 0) return ThreadLimit::current();
  if (chosenThreadCount == 0) chosenThreadCount = defaultThreadCount();
  return chosenThreadCount;
}

void setThreadCount(int count) {
  requireArgument(count >= 1 && count <= kMaxThreads, "The number of threads must be from 1 to 1024.");
  chosenThreadCount = count;
}

bool insideParallelFor() {
  return insideBody;
}

void parallelFor(size_t count, const std::function<void(size_t)>& body) {
  if (count <= 1 || insideBody || threadCount() == 1) {
    for (size_t index = 0; index < count; ++index) body(index);
    return;
  }
  Loop loop{body, count, static_cast<int>(std::min<size_t>(count, threadCount())) - 1};
  pool().run(loop);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

}  // namespace ketwork
