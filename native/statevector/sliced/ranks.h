#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "comm/buffer.h"
#include "common/split_mix.h"
#include "statevector/gate.h"

namespace ketwork::statevector {

/// A digest of a call and its arguments, by which ranks find out that they are not doing the same.
class Fingerprint {
 public:
  explicit Fingerprint(std::string_view call) { addAll(call); }

  Fingerprint& add(uint64_t word) {
    value_ = (std::rotl(value_, 29) ^ word) * kGoldenRatio;
    value_ ^= value_ >> 32;
    return *this;
  }

  Fingerprint& add(int number) { return add(static_cast<uint64_t>(number)); }
  Fingerprint& add(uint32_t number) { return add(static_cast<uint64_t>(number)); }
  Fingerprint& add(double number) { return add(std::bit_cast<uint64_t>(number)); }
  Fingerprint& add(Complex number) { return add(number.real()).add(number.imag()); }
  Fingerprint& add(Controls controls) { return add(controls.qubits).add(controls.values); }
  Fingerprint& add(PauliString string) { return add(string.flips).add(string.signs); }
  Fingerprint& add(const Gate& gate);

  template <typename Values>
  Fingerprint& addAll(const Values& values) {
    for (const auto& value : values) add(value);
    return add(static_cast<uint64_t>(values.size()));
  }

  uint64_t value() const { return value_; }

 private:
  uint64_t value_ = 1;
};

/// Returns when `send` has gone to the rank `peer`, and `receive` has been filled from it.
using Exchange = std::function<void(int peer, const comm::Buffer& send, const comm::Buffer& receive)>;

/// The processes that share a state: a power of two of them. Each must make the same calls in the same order.
///
/// Every operation on a state begins its traffic with `together`, so ranks that have gone different ways meet in
/// messages of the same kind, and can tell.
class Ranks {
 public:
  Ranks(int rank, int size, Exchange exchange) : rank_(rank), size_(size), exchange_(std::move(exchange)) {}

  int rank() const { return rank_; }
  int size() const { return size_; }
  int bits() const { return std::countr_zero(static_cast<unsigned>(size_)); }

  void exchange(int peer, const comm::Buffer& send, const comm::Buffer& receive) const {
    exchange_(peer, send, receive);
  }

  /// Runs `work`, which must not communicate. If it throws on any rank, or their calls differ, this throws on all.
  void together(const Fingerprint& call, const std::function<void()>& work) const;

  /// In place. Every rank gets the same bits.
  void sum(std::span<double> values) const;

  /// Completes an array of which each rank has filled its own parts, and left the rest zero.
  void overlay(std::span<std::byte> bytes) const;

 private:
  /// `merge(own, other)` is commutative.
  template <typename T, typename Merge>
  void combine(std::span<T> values, Merge merge) const;

  int rank_;
  int size_;
  Exchange exchange_;
};

}  // namespace ketwork::statevector
