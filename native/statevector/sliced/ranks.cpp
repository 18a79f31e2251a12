#include "statevector/sliced/ranks.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <exception>
#include <new>
#include <string>

#include "common/error.h"
#include "common/memory.h"

namespace ketwork::statevector {
namespace {

constexpr size_t kMessageBytes = size_t{1} << 20;
/// A failure with any other code reaches the other ranks under the first of these.
constexpr std::array kSharedCodes{"COMM_FAILED", "ABORTED", "OUT_OF_MEMORY", "INVALID_ARGUMENT"};
constexpr int32_t kNobody = INT32_MAX;

/// How a call went on some of the ranks.
struct Verdict {
  uint64_t lowestCall;
  uint64_t highestCall;
  /// The first rank that failed.
  int32_t culprit = kNobody;
  uint32_t code = 0;
  std::array<char, 232> message{};

  void blame(int rank, std::string_view name, std::string_view text) {
    culprit = rank;
    code = (std::find(kSharedCodes.begin(), kSharedCodes.end(), name) - kSharedCodes.begin()) % kSharedCodes.size();
    text.copy(message.data(), message.size() - 1);
  }
};

void mergeVerdicts(Verdict& own, const Verdict& other) {
  Verdict merged = other.culprit < own.culprit ? other : own;
  merged.lowestCall = std::min(own.lowestCall, other.lowestCall);
  merged.highestCall = std::max(own.highestCall, other.highestCall);
  own = merged;
}

}  // namespace

Fingerprint& Fingerprint::add(const Gate& gate) {
  add(static_cast<int>(gate.kind)).addAll(gate.targets).addAll(gate.entries);
  return add(gate.controls).add(gate.pauli).add(gate.parameter).add(gate.pattern);
}

// Recursive doubling: after round k, each rank has merged the 2^k ranks around it.
template <typename T, typename Merge>
void Ranks::combine(std::span<T> values, Merge merge) const {
  while (size_ > 1 && !values.empty()) {
    const std::span<T> piece = values.first(std::min(values.size(), kMessageBytes / sizeof(T)));
    const comm::Buffer send = comm::hostBuffer(piece.size_bytes());
    const comm::Buffer receive = comm::hostBuffer(piece.size_bytes());
    const auto* others = reinterpret_cast<const T*>(receive.data);
    for (int distance = 1; distance < size_; distance *= 2) {
      std::memcpy(send.data, piece.data(), send.bytes);
      exchange(rank_ ^ distance, send, receive);
      for (size_t n = 0; n < piece.size(); ++n) merge(piece[n], others[n]);
    }
    values = values.subspan(piece.size());
  }
}

void Ranks::together(const Fingerprint& call, const std::function<void()>& work) const {
  if (size_ == 1) return work();
  Verdict verdict{call.value(), call.value()};
  std::exception_ptr failure;
  try {
    work();
  } catch (const Error& error) {
    failure = std::current_exception();
    verdict.blame(rank_, error.code(), error.what());
  } catch (const std::bad_alloc&) {
    failure = std::current_exception();
    verdict.blame(rank_, "OUT_OF_MEMORY", "It ran out of memory.");
  } catch (const std::exception& error) {
    failure = std::current_exception();
    verdict.blame(rank_, "INTERNAL", error.what());
  }
  combine(std::span(&verdict, 1), mergeVerdicts);
  if (failure) std::rethrow_exception(failure);
  if (verdict.lowestCall != verdict.highestCall) {
    throw Error("RANKS_DIFFER",
                "The ranks were given different programs: they do not agree on the next operation on a shared state. "
                "Every rank must make the same calls, with the same gates, arguments and options.");
  }
  if (verdict.culprit == kNobody) return;
  verdict.message.back() = '\0';
  throw Error(kSharedCodes.at(verdict.code),
              "Rank " + std::to_string(verdict.culprit) + " failed. " + verdict.message.data());
}

void Ranks::sum(std::span<double> values) const {
  combine(values, [](double& own, double other) { own += other; });
}

void Ranks::overlay(std::span<std::byte> bytes) const {
  combine(bytes, [](std::byte& own, std::byte other) { own |= other; });
}

}  // namespace ketwork::statevector
