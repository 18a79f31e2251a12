#include <cstring>

#include "common/cuda/buffer.h"
#include "common/cuda/launch.cuh"
#include "scenarios/scenario.h"

namespace ketwork::emulator {
namespace {

using namespace cuda;

constexpr int kLength = 5;

__global__ void copyOne(double* target, const double* source) {
  *target = *source;
}

__global__ void addAtomically(double* target) {
  atomicAdd(target, 1.0);
}

/// Each block reads an element that it has not written, and then leaves a value there for the next block.
__global__ void peekStaticShared(double* seen, int index) {
  __shared__ double tile[kLength];
  seen[blockIdx.x] = tile[index];
  tile[index] = 1;
}

__global__ void peekDynamicShared(double* seen, int index) {
  auto* tile = dynamicShared<double>();
  seen[blockIdx.x] = tile[index];
  tile[index] = 1;
}

__global__ void fillStaticShared(double* seen, int count) {
  __shared__ double tile[8192];
  for (int index = 0; index < count; ++index) tile[index] = index;
  __syncthreads();
  *seen = tile[count - 1];
}

/// Hands `act` a stream and a buffer of zeros, and returns the buffer.
template <typename Act>
Numbers withBuffer(Act act) {
  const Stream stream;
  DeviceBuffer<double> buffer(stream, kLength);
  buffer.zero(stream);
  act(stream, buffer.data());
  return buffer.download(stream);
}

Numbers readFrom(const double* source) {
  return withBuffer([=](const Stream& stream, double* data) { launch(copyOne, {}, stream, data, source); });
}

int first(const Numbers& input) {
  return static_cast<int>(input.at(0));
}

Numbers allocate(const Numbers& input) {
  const Stream stream;
  const DeviceBuffer<double> buffer(stream, static_cast<size_t>(input.at(0)));
  return buffer.download(stream);
}

Numbers readAt(const Numbers& input) {
  return withBuffer(
      [&](const Stream& stream, double* data) { launch(copyOne, {}, stream, data, data + first(input)); });
}

Numbers writeAt(const Numbers& input) {
  return withBuffer(
      [&](const Stream& stream, double* data) { launch(copyOne, {}, stream, data + first(input), data); });
}

Numbers addAt(const Numbers& input) {
  return withBuffer(
      [&](const Stream& stream, double* data) { launch(addAtomically, {}, stream, data + first(input)); });
}

Numbers readMisaligned(const Numbers& /*input*/) {
  return withBuffer([](const Stream& stream, double* data) {
    launch(copyOne, {}, stream, data, reinterpret_cast<double*>(reinterpret_cast<char*>(data) + 4));
  });
}

Numbers copyPastEnd(const Numbers& /*input*/) {
  return withBuffer([](const Stream& stream, double* data) {
    check(cudaMemsetAsync(data + 1, 0, kLength * sizeof(double), stream.get()), "clear memory");
  });
}

Numbers readHostMemory(const Numbers& input) {
  return readFrom(input.data());
}

Numbers readFreedMemory(const Numbers& /*input*/) {
  const double* freed = DeviceBuffer<double>(Stream(), kLength).data();
  return readFrom(freed);
}

Numbers readMemoryOfDevice(const Numbers& input) {
  const Stream stream(first(input));
  const DeviceBuffer<double> buffer(stream, Numbers{7});
  stream.synchronize();
  return readFrom(buffer.data());
}

Numbers staticShared(const Numbers& input) {
  return withBuffer([&](const Stream& stream, double* data) {
    launch(peekStaticShared, {kLength, 1}, stream, data, first(input));
  });
}

Numbers dynamicSharedAt(const Numbers& input) {
  return withBuffer([&](const Stream& stream, double* data) {
    launch(peekDynamicShared, {kLength, 1, kLength * sizeof(double)}, stream, data, first(input));
  });
}

Numbers largeStaticShared(const Numbers& input) {
  return withBuffer(
      [&](const Stream& stream, double* data) { launch(fillStaticShared, {}, stream, data, first(input)); });
}

Numbers dereferenceOnHost(const Numbers& /*input*/) {
  return withBuffer([](const Stream& /*stream*/, double* data) { *data = 1; });
}

/// The C library is not instrumented, so only the protection of the pages can stop this.
Numbers copyOnHost(const Numbers& input) {
  Numbers values(input.size());
  withBuffer([&](const Stream& stream, double* data) {
    stream.synchronize();
    void* (*volatile libraryCopy)(void*, const void*, size_t) = std::memcpy;
    libraryCopy(values.data(), data, values.size() * sizeof(double));
  });
  return values;
}

}  // namespace

Scenarios memoryScenarios() {
  return {
      {"allocate", allocate},
      {"readAt", readAt},
      {"writeAt", writeAt},
      {"addAt", addAt},
      {"readMisaligned", readMisaligned},
      {"copyPastEnd", copyPastEnd},
      {"readHostMemory", readHostMemory},
      {"readFreedMemory", readFreedMemory},
      {"readMemoryOfDevice", readMemoryOfDevice},
      {"staticShared", staticShared},
      {"dynamicShared", dynamicSharedAt},
      {"largeStaticShared", largeStaticShared},
      {"dereferenceOnHost", dereferenceOnHost},
      {"copyOnHost", copyOnHost},
  };
}

}  // namespace ketwork::emulator
