#include <algorithm>
#include <array>
#include <utility>

#include "comm/link.h"
#include "comm/shared_library.h"
#include "common/error.h"

namespace ketwork::comm {
namespace {

// Room for MPI_MAX_LIBRARY_VERSION_STRING, MPI_MAX_ERROR_STRING and MPI_Status in either family.
using Text = std::array<char, 8193>;
using Status = std::array<uint64_t, 8>;

constexpr int kThreadFunneled = 1;

/// What mpi.h would say. A `Handle` is a communicator, datatype, request or error handler.
template <typename Handle>
struct Constants {
  Handle world;
  Handle byte;
  Handle errorsReturn;
  int tagBoundKey;
  int truncatedClass;
};

constexpr Constants<int> kMpichConstants = {.world = 0x44000000,
                                            .byte = 0x4c00010d,
                                            .errorsReturn = 0x54000001,
                                            .tagBoundKey = 0x64400001,
                                            .truncatedClass = 14};

Constants<void*> openMpiConstants(const SharedLibrary& library) {
  return {.world = library.require("ompi_mpi_comm_world"),
          .byte = library.require("ompi_mpi_byte"),
          .errorsReturn = library.require("ompi_mpi_errors_return"),
          .tagBoundKey = 0,
          .truncatedClass = 15};
}

template <typename Handle>
class MpiLink final : public Link {
 public:
  MpiLink(SharedLibrary library, const Constants<Handle>& constants)
      : library_(std::move(library)), constants_(constants) {
    requireOpen();
    int wasInitialized = 0;
    check(library_.call("MPI_Initialized", &wasInitialized));
    isOurs_ = wasInitialized == 0;
    if (isOurs_) initialize();
    // On a copy of the world, our messages and error handler cannot meet those of the rest of the program.
    check(library_.call("MPI_Comm_dup", constants_.world, &comm_));
    check(library_.call("MPI_Comm_set_errhandler", comm_, constants_.errorsReturn));
    readFacts();
  }

  Request startSend(std::span<const std::byte> data, int to, int tag) override {
    requireOpen();
    auto request = std::make_unique<Handle>();
    check(send_(data.data(), static_cast<int>(data.size()), constants_.byte, to, tag, comm_, request.get()));
    return request.release();
  }

  Request startReceive(std::span<std::byte> data, int from, int tag) override {
    requireOpen();
    auto request = std::make_unique<Handle>();
    check(receive_(data.data(), static_cast<int>(data.size()), constants_.byte, from, tag, comm_, request.get()));
    return request.release();
  }

  std::optional<size_t> test(Request request, bool isReceive) override {
    requireOpen();
    int isDone = 0;
    Status status{};
    const int outcome = test_(static_cast<Handle*>(request), &isDone, status.data());
    if (outcome == 0 && isDone == 0) return std::nullopt;
    const std::unique_ptr<Handle> finished(static_cast<Handle*>(request));
    if (outcome != 0 && classOf(outcome) == constants_.truncatedClass) return kMaxMessageBytes + 1;
    check(outcome);
    int bytes = 0;
    if (isReceive) check(count_(status.data(), constants_.byte, &bytes));
    return bytes;
  }

  void abort(int exitCode) override {
    if (!wasClosedByOthers()) library_.call("MPI_Abort", constants_.world, exitCode);
  }

  void close() override {
    if (isOurs_ && !wasClosedByOthers()) check(library_.call("MPI_Finalize"));
  }

  bool wasClosedByOthers() const override {
    int isFinalized = 0;
    finalized_(&isFinalized);
    return isFinalized != 0;
  }

 private:
  template <typename... Parameters>
  struct Function {
    int operator()(Parameters... parameters) const {
      return reinterpret_cast<int (*)(Parameters...)>(address)(parameters...);
    }
    void* address;
  };

  void initialize() {
    int provided = 0;
    check(library_.call("MPI_Init_thread", static_cast<int*>(nullptr), static_cast<char***>(nullptr), kThreadFunneled,
                        &provided));
    // MPICH reports a failed request to the world's handler, whichever communicator it was made on.
    check(library_.call("MPI_Comm_set_errhandler", constants_.world, constants_.errorsReturn));
  }

  void readFacts() {
    check(library_.call("MPI_Comm_rank", comm_, &facts_.rank));
    check(library_.call("MPI_Comm_size", comm_, &facts_.size));
    int* bound = nullptr;
    int hasBound = 0;
    check(library_.call("MPI_Comm_get_attr", constants_.world, constants_.tagBoundKey, static_cast<void*>(&bound),
                        &hasBound));
    if (hasBound != 0) facts_.maxTag = *bound;
    constexpr const char* kCudaQuery = "MPIX_Query_cuda_support";
    facts_.takesDeviceMemory = library_.find(kCudaQuery) != nullptr && library_.call(kCudaQuery) == 1;
  }

  void requireOpen() const {
    if (wasClosedByOthers()) throw Error("DISPOSED", "MPI has been finalized, and a process cannot start it again.");
  }

  int classOf(int outcome) const {
    int errorClass = 0;
    library_.call("MPI_Error_class", outcome, &errorClass);
    return errorClass;
  }

  void check(int outcome) const {
    if (outcome == 0) return;
    Text reason{};
    int length = 0;
    library_.call("MPI_Error_string", outcome, reason.data(), &length);
    throw Error("COMM_FAILED", std::string("MPI failed: ") + reason.data());
  }

  SharedLibrary library_;
  Constants<Handle> constants_;
  Function<const void*, int, Handle, int, int, Handle, Handle*> send_{library_.require("MPI_Isend")};
  Function<void*, int, Handle, int, int, Handle, Handle*> receive_{library_.require("MPI_Irecv")};
  Function<Handle*, int*, void*> test_{library_.require("MPI_Test")};
  Function<const void*, Handle, int*> count_{library_.require("MPI_Get_count")};
  Function<int*> finalized_{library_.require("MPI_Finalized")};
  Handle comm_{};
  bool isOurs_ = false;
};

/// The wrong constants would crash a library, so one that is of neither family is refused.
MpiIdentity identify(const SharedLibrary& library) {
  Text text{};
  int length = 0;
  library.call("MPI_Get_library_version", text.data(), &length);
  const std::string full = text.data();
  std::string version = full.substr(0, full.find_first_of(",\n"));
  std::replace(version.begin(), version.end(), '\t', ' ');
  if (library.find("ompi_mpi_comm_world") != nullptr) return {MpiFamily::openMpi, version};
  for (const char* name : {"MPICH", "MVAPICH", "Intel"}) {
    if (full.find(name) != std::string::npos) return {MpiFamily::mpich, version};
  }
  throw Error("UNAVAILABLE", library.soname() + " is " + version + ", which is built on neither Open MPI nor MPICH");
}

}  // namespace

MpiIdentity identifyMpi(const std::string& soname) {
  return identify(SharedLibrary(soname, SharedLibrary::Scope::local));
}

std::unique_ptr<Link> openMpi(const std::string& soname) {
  const SharedLibrary library(soname, SharedLibrary::Scope::global);
  if (identify(library).family == MpiFamily::mpich) return std::make_unique<MpiLink<int>>(library, kMpichConstants);
  return std::make_unique<MpiLink<void*>>(library, openMpiConstants(library));
}

}  // namespace ketwork::comm
