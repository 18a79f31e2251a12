#include "comm/link.h"
#include "comm/shared_library.h"
#include "common/error.h"
#include "include/ketwork_comm.h"

namespace ketwork::comm {
namespace {

class ExternalLink final : public Link {
 public:
  explicit ExternalLink(const SharedLibrary& library) : soname_(library.soname()) {
    check(library.call<const char*>("ketwork_comm_open", &table_));
    checkTable();
    facts_ = {table_->rank, table_->size, table_->max_tag, table_->takes_device_memory != 0};
  }

  Request startSend(std::span<const std::byte> data, int to, int tag) override {
    Request request = nullptr;
    check(table_->start_send(data.data(), data.size(), to, tag, &request));
    return request;
  }

  Request startReceive(std::span<std::byte> data, int from, int tag) override {
    Request request = nullptr;
    check(table_->start_receive(data.data(), data.size(), from, tag, &request));
    return request;
  }

  std::optional<size_t> test(Request request, bool /*isReceive*/) override {
    int32_t done = 0;
    size_t bytes = 0;
    check(table_->test(request, &done, &bytes));
    return done != 0 ? std::optional(bytes) : std::nullopt;
  }

  void abort(int exitCode) override { table_->abort(exitCode); }
  void close() override { check(table_->close()); }

 private:
  void check(const char* failure) const {
    if (failure != nullptr) throw Error("COMM_FAILED", soname_ + " failed: " + failure);
  }

  void require(bool holds, const std::string& fault) const {
    if (!holds) throw Error("INVALID_PLUGIN", soname_ + " " + fault + "; see ketwork_comm.h.");
  }

  void checkTable() const {
    require(table_ != nullptr, "gave no table");
    require(table_->version >= 1 && table_->version <= KETWORK_COMM_VERSION,
            "has version " + std::to_string(table_->version) + " of the interface, and this Ketwork knows up to " +
                std::to_string(KETWORK_COMM_VERSION));
    require(table_->rank >= 0 && table_->rank < table_->size, "gave a rank that is not from 0 to size - 1");
    require(table_->max_tag >= Facts().maxTag, "gave a max_tag below 32767");
    require(table_->start_send && table_->start_receive && table_->test && table_->abort && table_->close,
            "left a function out of its table");
  }

  std::string soname_;
  const ketwork_comm* table_ = nullptr;
};

}  // namespace

std::unique_ptr<Link> openExternal(const std::string& soname) {
  return std::make_unique<ExternalLink>(SharedLibrary(soname, SharedLibrary::Scope::global));
}

}  // namespace ketwork::comm
