#include "common/machine_limits.h"

#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#endif

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace ketwork {
namespace {

std::atomic<uint64_t> memoryCeiling = UINT64_MAX;

/// The number at `position` among a file's words. A missing file, "max" and -1 all mean that there is no limit.
std::optional<uint64_t> readNumber(const std::string& path, int position = 0) {
  std::ifstream file(path);
  int64_t number = 0;
  for (int word = 0; word <= position; ++word) {
    if (!(file >> number) || number < 0) return std::nullopt;
  }
  return number;
}

std::optional<uint64_t> readField(const std::string& path, const std::string& name) {
  std::ifstream file(path);
  for (std::string word; file >> word;) {
    uint64_t number = 0;
    if (word == name && file >> number) return number;
  }
  return std::nullopt;
}

/// The folders of our group and its ancestors, in version 2's one hierarchy and in version 1's for `controller`.
std::vector<std::string> groupFolders(const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream file("/proc/self/cgroup");
  // A line is "id:controllers:path", with no controllers in version 2.
  for (std::string line; std::getline(file, line);) {
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    if (!controllers.empty() && controllers.find(controller) == std::string::npos) continue;

    const std::string root = "/sys/fs/cgroup/" + controllers;
    for (std::string path = line.substr(second + 1); path.starts_with('/'); path.resize(path.rfind('/'))) {
      folders.push_back(root + path + "/");
    }
    folders.push_back(root + "/");
  }
  return folders;
}

struct MemoryFiles {
  const char* limit;
  const char* usage;
  const char* droppableField;
};

constexpr MemoryFiles kMemoryFiles[] = {
    {"memory.max", "memory.current", "inactive_file"},
    {"memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"},
};

struct GroupMemory {
  uint64_t limit = UINT64_MAX;
  uint64_t available = UINT64_MAX;
};

GroupMemory groupMemory() {
  GroupMemory tightest;
  for (const std::string& folder : groupFolders("memory")) {
    for (const MemoryFiles& files : kMemoryFiles) {
      const auto limit = readNumber(folder + files.limit);
      if (!limit) continue;
      const uint64_t usage = readNumber(folder + files.usage).value_or(0);
      const uint64_t droppable = readField(folder + "memory.stat", files.droppableField).value_or(0);
      const uint64_t held = usage - std::min(usage, droppable);
      tightest.limit = std::min(tightest.limit, *limit);
      tightest.available = std::min(tightest.available, *limit - std::min(*limit, held));
    }
  }
  return tightest;
}

uint64_t physicalMemory() {
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<uint64_t>(sysconf(_SC_PAGESIZE));
}

/// How many processes Open MPI's or MPICH's launcher has started on this machine.
uint64_t ranksOnThisMachine() {
  for (const char* name : {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}) {
    if (const char* text = std::getenv(name)) return std::max(1L, std::strtol(text, nullptr, 10));
  }
  return 1;
}

/// The cores that the ranks share, whichever of them this one is bound to.
uint64_t coresOfAllRanks() {
  uint64_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
  // A thread that asks for every core is given those of its control group.
  std::thread([&cores] {
    cpu_set_t all;
    std::memset(&all, 0xff, sizeof all);
    if (sched_setaffinity(0, sizeof all, &all) != 0 || sched_getaffinity(0, sizeof all, &all) != 0) return;
    cores = CPU_COUNT(&all);
  }).join();
#endif
  return cores;
}

}  // namespace

int usableCores() {
  uint64_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
  const uint64_t ranks = ranksOnThisMachine();
  if (ranks > 1) cores = std::min(cores, coresOfAllRanks() / ranks);
  const auto applyQuota = [&](std::optional<uint64_t> quota, std::optional<uint64_t> period) {
    if (quota && period && *period > 0) cores = std::min(cores, (*quota + *period - 1) / *period / ranks);
  };
  for (const std::string& folder : groupFolders("cpu")) {
    applyQuota(readNumber(folder + "cpu.max"), readNumber(folder + "cpu.max", 1));
    applyQuota(readNumber(folder + "cpu.cfs_quota_us"), readNumber(folder + "cpu.cfs_period_us"));
  }
  return std::max(1, static_cast<int>(cores));
}

uint64_t coreCacheBytes() {
#ifdef _SC_LEVEL2_CACHE_SIZE
  if (const long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE); bytes > 0) return bytes;
#endif
  return uint64_t{512} << 10;
}

uint64_t totalMemory() {
  static const uint64_t total = std::min(physicalMemory(), groupMemory().limit);
  return std::min(total, memoryCeiling.load(std::memory_order_relaxed));
}

void setMemoryCeiling(uint64_t bytes) {
  memoryCeiling = bytes;
}

uint64_t availableMemory() {
  const auto kibibytes = readField("/proc/meminfo", "MemAvailable:");
  return std::min(kibibytes ? *kibibytes * 1024 : physicalMemory(), groupMemory().available);
}

}  // namespace ketwork
