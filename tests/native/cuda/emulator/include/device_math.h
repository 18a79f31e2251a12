#pragma once

// Unlike <cmath>, this puts the overloads for float in the global namespace, as CUDA does.
#include <math.h>

#include <bit>
#include <cstdint>
#include <type_traits>

inline int __popc(unsigned bits) {
  return std::popcount(bits);
}

inline int __popcll(unsigned long long bits) {
  return std::popcount(bits);
}

inline int __clz(int bits) {
  return std::countl_zero(static_cast<unsigned>(bits));
}

inline int __clzll(long long bits) {
  return std::countl_zero(static_cast<unsigned long long>(bits));
}

inline int __ffs(int bits) {
  return __builtin_ffs(bits);
}

inline int __ffsll(long long bits) {
  return __builtin_ffsll(bits);
}

inline unsigned __umulhi(unsigned left, unsigned right) {
  return uint64_t{left} * right >> 32;
}

inline unsigned long long __umul64hi(unsigned long long left, unsigned long long right) {
  return static_cast<__uint128_t>(left) * right >> 64;
}

inline unsigned __float_as_uint(float value) {
  return std::bit_cast<unsigned>(value);
}

inline float __uint_as_float(unsigned bits) {
  return std::bit_cast<float>(bits);
}

inline long long __double_as_longlong(double value) {
  return std::bit_cast<long long>(value);
}

inline double __longlong_as_double(long long bits) {
  return std::bit_cast<double>(bits);
}

inline double rsqrt(double value) {
  return 1 / sqrt(value);
}

inline float rsqrtf(float value) {
  return 1 / sqrtf(value);
}

template <typename T>
std::enable_if_t<std::is_arithmetic_v<T>, T> min(T left, T right) {
  if constexpr (std::is_floating_point_v<T>) return fmin(left, right);
  return right < left ? right : left;
}

template <typename T>
std::enable_if_t<std::is_arithmetic_v<T>, T> max(T left, T right) {
  if constexpr (std::is_floating_point_v<T>) return fmax(left, right);
  return left < right ? right : left;
}
