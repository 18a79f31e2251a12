#pragma once

#include <cuda_runtime.h>

#include <atomic>
#include <cstdint>
#include <string>

// The emulated machine: its settings, its devices and their failures.
namespace ketwork::emulator {

constexpr int kMaxDevices = 8;
/// Each runs one block at a time.
constexpr int kMultiprocessors = 4;
constexpr unsigned kMaxThreadsPerBlock = 1024;
constexpr int kDefaultSharedBytes = 48 << 10;
/// The least that any GPU from sm_80 on allows a kernel that asks.
constexpr int kMaxSharedBytes = 99 << 10;
/// Fresh memory is full of this: NaN as a float, and -1 as an integer.
constexpr int kGarbage = 0xff;

enum class ThreadOrder : uint8_t { kAlternating, kForward, kReverse };

struct Settings {
  std::atomic<int> deviceCount = 2;
  std::atomic<size_t> deviceMemory = size_t{1} << 30;
  std::atomic<ThreadOrder> threadOrder = ThreadOrder::kAlternating;
  /// The allocation after this many more fails, once. Negative for none.
  std::atomic<int64_t> allocationsBeforeFailure = -1;
  /// How many blocks of a grid start side by side. More join them when one polls.
  std::atomic<int> concurrentBlocks = 1;
  std::atomic<uint64_t> launches = 0;
  /// A bit for each device that has a context, which on a GPU takes hundreds of megabytes.
  std::atomic<unsigned> contexts = 0;
};

Settings& settings();

/// Restores the default settings, and revives the devices that have failed.
void resetMachine();

struct Failure {
  cudaError_t status = cudaSuccess;
  std::string reason;
};

/// Keeps the reason for `cudaGetErrorString`, and returns the status.
cudaError_t fail(cudaError_t status, std::string reason);

/// As on a GPU, a kernel's fault ruins its device: queued work is dropped, and later calls report the same failure.
void ruinDevice(int device, const Failure& failure);

/// Fails if the device does not exist or is ruined.
cudaError_t deviceStatus(int device);

/// As in CUDA, a call that uses the calling thread's device makes a context on it.
int currentDevice();

}  // namespace ketwork::emulator
