#pragma once

#include <utility>

namespace ketwork {

/// While it lives, `threadCount()` is `count` on this thread. A count of 0 stands for the process's own.
class ThreadLimit {
 public:
  explicit ThreadLimit(int count) : previous_(std::exchange(slot(), count)) {}
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;
  ~ThreadLimit() { slot() = previous_; }

  static int current() { return slot(); }

 private:
  static int& slot() {
    thread_local int count = 0;
    return count;
  }

  int previous_;
};

}  // namespace ketwork
