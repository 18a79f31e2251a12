#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace ketwork::realtime {

/// A file that is mapped into memory, for another thread or process to map too. Its owner holds a lock on the file,
/// which the system drops however the owner ends. That is how the other side learns of a death with no event loop.
class Segment {
 public:
  static constexpr size_t kMaxBytes = size_t{256} << 20;

  /// The file must be an ordinary one, and this user's.
  Segment(const std::string& path, bool isOwner);
  /// Views may outlive the segment, so their addresses stay valid, and read as zeros from then on.
  ~Segment();
  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;

  std::span<int32_t> words() const { return {memory_.get(), bytes_ / sizeof(int32_t)}; }
  /// A view holds this, and the last holder gives the addresses back.
  std::shared_ptr<int32_t> addresses() const { return memory_; }

  bool isOwnerAlive() const;

  /// Returns when `wake` is called on the word, if it is not `expected`, after `limit`, or for no reason.
  void sleep(size_t word, int32_t expected, std::chrono::microseconds limit) const;
  void wake(size_t word) const;

 private:
  class File {
   public:
    explicit File(const std::string& path);
    ~File();
    File(const File&) = delete;
    File& operator=(const File&) = delete;

    int descriptor() const { return descriptor_; }

   private:
    int descriptor_;
  };

  File file_;
  bool isOwner_;
  size_t bytes_ = 0;
  std::shared_ptr<int32_t> memory_;
};

}  // namespace ketwork::realtime
