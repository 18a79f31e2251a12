#pragma once

struct uint3 {
  unsigned x, y, z;
};

struct dim3 {
  constexpr dim3(unsigned width = 1, unsigned height = 1, unsigned depth = 1) : x(width), y(height), z(depth) {}

  unsigned x, y, z;
};

namespace ketwork::emulator {

template <typename T>
struct alignas(2 * sizeof(T)) Vector2 {
  T x, y;
};

template <typename T>
struct alignas(4 * sizeof(T)) Vector4 {
  T x, y, z, w;
};

}  // namespace ketwork::emulator

using int2 = ketwork::emulator::Vector2<int>;
using uint2 = ketwork::emulator::Vector2<unsigned>;
using ulonglong2 = ketwork::emulator::Vector2<unsigned long long>;
using float2 = ketwork::emulator::Vector2<float>;
using double2 = ketwork::emulator::Vector2<double>;
using int4 = ketwork::emulator::Vector4<int>;
using uint4 = ketwork::emulator::Vector4<unsigned>;
using float4 = ketwork::emulator::Vector4<float>;
