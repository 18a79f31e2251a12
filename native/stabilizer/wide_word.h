#pragma once

// For files that are compiled at each SIMD level.

#include <cstdint>

#include "common/simd.h"
#include "stabilizer/batch.h"

namespace ketwork::stabilizer::KETWORK_SIMD {

/// One register.
using Part = uint64_t __attribute__((vector_size(kVectorBytes)));
constexpr int kPartLanes = sizeof(Part) / sizeof(uint64_t);
constexpr int kParts = kBatchRowBytes / sizeof(Part);
constexpr int kLanes = kParts * kPartLanes;

/// One bit for each shot of a batch, in lanes of 64. It is not one vector, since GCC keeps a vector that is wider than
/// a register in memory. For the same reason it is copied part by part.
struct Word {
  Part parts[kParts] = {};

  Word() = default;
  Word(const Word& other) { *this = other; }

  // NOLINTNEXTLINE(modernize-use-equals-default, bugprone-unhandled-self-assignment)
  Word& operator=(const Word& other) {
    for (int part = 0; part < kParts; ++part) parts[part] = other.parts[part];
    return *this;
  }

  template <typename Make>
  static Word byParts(Make make) {
    Word word;
    for (int part = 0; part < kParts; ++part) word.parts[part] = make(part);
    return word;
  }

  Word operator~() const {
    return byParts([&](int part) { return ~parts[part]; });
  }
  Word operator&(const Word& other) const {
    return byParts([&](int part) { return parts[part] & other.parts[part]; });
  }
  Word operator&(uint64_t mask) const {
    return byParts([&](int part) { return parts[part] & mask; });
  }
  void operator^=(const Word& other) {
    *this = byParts([&](int part) { return parts[part] ^ other.parts[part]; });
  }
  void operator|=(const Word& other) {
    *this = byParts([&](int part) { return parts[part] | other.parts[part]; });
  }
};

}  // namespace ketwork::stabilizer::KETWORK_SIMD
