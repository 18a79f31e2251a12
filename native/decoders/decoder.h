#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "common/progress.h"
#include "decoders/problem.h"

namespace ketwork::decoders {

/// Any number of jobs may use one decoder at once. A shot's answer depends on that shot alone.
class Decoder {
 public:
  explicit Decoder(Problem problem) : problem_(std::move(problem)) {}
  virtual ~Decoder() = default;

  const Problem& problem() const { return problem_; }

  virtual void decode(Batch& batch, Progress& progress) const = 0;

  /// An estimate, with one thread's working memory.
  virtual size_t bytes() const = 0;

 private:
  Problem problem_;
};

/// Hands the numbers below `count` to whichever thread asks next.
class WorkQueue {
 public:
  WorkQueue(size_t count, Progress& progress) : count_(count), progress_(progress) {}

  std::optional<size_t> take() {
    throwIfCancelled();
    const size_t index = next_.fetch_add(1, std::memory_order_relaxed);
    if (index >= count_) return std::nullopt;
    progress_.report(static_cast<double>(index) / static_cast<double>(count_));
    return index;
  }

  void throwIfCancelled() const { progress_.throwIfCancelled(); }

 private:
  size_t count_;
  Progress& progress_;
  std::atomic<size_t> next_ = 0;
};

/// Keeps working memory from one call to the next, so that a single shot allocates none.
template <typename Workspace>
class WorkspacePool {
 public:
  /// If `work` throws, its workspace is dropped, for it may be half way through a shot.
  template <typename Make, typename Work>
  void use(Make make, Work work) {
    std::unique_ptr<Workspace> workspace = takeIdle();
    if (!workspace) workspace = make();
    work(*workspace);
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(workspace));
  }

 private:
  std::unique_ptr<Workspace> takeIdle() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return nullptr;
    std::unique_ptr<Workspace> workspace = std::move(idle_.back());
    idle_.pop_back();
    return workspace;
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Workspace>> idle_;
};

}  // namespace ketwork::decoders
