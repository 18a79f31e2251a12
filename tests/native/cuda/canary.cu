// scripts/check-cuda.js compiles this and must find both faults, which shows that the check can fail.

/// 2,048 resident threads leave 32 registers for each, and the values need twice as many.
__global__ void __launch_bounds__(1024, 2) spillRegisters(double* values, int rounds) {
  int unusedOnPurpose;
  constexpr int kCount = 32;
  double held[kCount];
#pragma unroll
  for (int index = 0; index < kCount; ++index) held[index] = values[index * blockDim.x + threadIdx.x];
  for (int round = 0; round < rounds; ++round) {
#pragma unroll
    for (int index = 0; index < kCount; ++index) held[index] *= held[(index + 1) % kCount];
  }
#pragma unroll
  for (int index = 0; index < kCount; ++index) values[index * blockDim.x + threadIdx.x] = held[index];
}
