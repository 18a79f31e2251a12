#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace ketwork::comm {

/// Carries messages between the ranks of a job. include/ketwork_comm.h states the rules.
class Link {
 public:
  using Request = void*;

  /// Well within the `int` in which MPI counts bytes.
  static constexpr size_t kMaxMessageBytes = size_t{1} << 30;

  struct Facts {
    int rank = 0;
    int size = 1;
    int maxTag = 32767;
    bool takesDeviceMemory = false;
  };

  virtual ~Link() = default;

  const Facts& facts() const { return facts_; }

  virtual Request startSend(std::span<const std::byte> data, int to, int tag) = 0;
  virtual Request startReceive(std::span<std::byte> data, int from, int tag) = 0;
  /// Nothing until the message is done. For a receive it then gives the length, which is over the room if it was cut.
  virtual std::optional<size_t> test(Request request, bool isReceive) = 0;
  virtual void abort(int exitCode) = 0;
  virtual void close() = 0;
  /// Whether another part of the process has shut the library down.
  virtual bool wasClosedByOthers() const { return false; }

 protected:
  Facts facts_;
};

/// The two binary interfaces that MPI libraries have.
enum class MpiFamily : uint8_t { openMpi, mpich };

struct MpiIdentity {
  MpiFamily family;
  std::string version;
};

/// Looks at a library without initializing it, and without showing its symbols to others.
MpiIdentity identifyMpi(const std::string& soname);

/// Initializes MPI unless somebody has, and in that case leaves finalizing to them too.
std::unique_ptr<Link> openMpi(const std::string& soname);

std::unique_ptr<Link> openExternal(const std::string& soname);

}  // namespace ketwork::comm
