#pragma once

#include "common/binding/handle.h"
#include "statevector/library/measure.h"

// Checks and unpacks the plain data of core/statevector/engine.ts.
namespace ketwork::statevector {

using BatchHandle = binding::Handle<Batch>;

/// The first argument.
std::shared_ptr<Batch> lockBatch(const binding::Arguments& arguments);

/// `count` whole numbers of `width` bits.
std::vector<uint64_t> decodeValues(const binding::Value& values, size_t count, size_t width);

std::vector<double> decodeRandoms(const binding::Value& randoms);

/// A `Mask` for each member. None of its qubits may be among `others`.
std::vector<Controls> decodeMasks(const binding::Value& mask, const Batch& batch, Mask others);

Readout decodeReadout(const binding::Value& readout, int numQubits);

Permutation decodePermutation(const binding::Value& permutation, const Batch& batch);

/// The same `count` elements of a view in each of some members.
struct Range {
  size_t firstMember;
  size_t numMembers;
  View view;
  uint64_t start;
  uint64_t count;
};

Range decodeRange(const binding::Value& range, const Batch& batch);

}  // namespace ketwork::statevector
