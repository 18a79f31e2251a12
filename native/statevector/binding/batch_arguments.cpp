#include "statevector/binding/batch_arguments.h"

#include <cmath>

#include "statevector/binding/decode.h"

namespace ketwork::statevector {

using binding::Value;

std::shared_ptr<Batch> lockBatch(const binding::Arguments& arguments) {
  return BatchHandle::from(arguments.at(0, "batch")).lock();
}

std::vector<uint64_t> decodeValues(const Value& values, size_t count, size_t width) {
  const auto numbers = values.view<const double>();
  const auto limit = static_cast<double>(uint64_t{1} << width);
  const auto fits = [=](double number) { return number >= 0 && number < limit && number == std::floor(number); };
  if (numbers.size() != count || !std::all_of(numbers.begin(), numbers.end(), fits)) {
    values.refuse("a whole number that is in range for each state");
  }
  return {numbers.begin(), numbers.end()};
}

std::vector<double> decodeRandoms(const Value& randoms) {
  std::vector<double> numbers = randoms.copy<double>();
  for (const double number : numbers) requireArgument(number >= 0 && number < 1, "A random number is not in [0, 1).");
  return numbers;
}

std::vector<Controls> decodeMasks(const Value& mask, const Batch& batch, Mask others) {
  const std::vector<int> qubits = decodeQubits(mask.field("qubits"), batch.numQubits());
  requireArgument((maskOf(qubits) & others) == 0, "A mask overlaps the qubits that are worked on.");
  std::vector<Controls> masks;
  for (const uint64_t value : decodeValues(mask.field("values"), batch.size(), qubits.size())) {
    masks.push_back({maskOf(qubits), scatterBits(value, qubits)});
  }
  return masks;
}

Readout decodeReadout(const Value& readout, int numQubits) {
  Readout decoded{decodeQubits(readout.field("qubits"), numQubits), readout.field("isParity").boolean()};
  requireArgument(!decoded.qubits.empty(), "A measurement needs at least one qubit.");
  return decoded;
}

Permutation decodePermutation(const Value& permutation, const Batch& batch) {
  Permutation decoded;
  decoded.targets = decodeQubits(permutation.field("targets"), batch.numQubits());
  const std::vector<int> controls = decodeQubits(permutation.field("controls"), batch.numQubits());
  const uint64_t controlValue = permutation.field("controlValue").integer(0, Value::kMaxSafeInteger);
  decoded.controls = {maskOf(controls), scatterBits(controlValue, controls)};
  requireArgument((maskOf(decoded.targets) & decoded.controls.qubits) == 0, "A control is also a target.");

  decoded.sources = permutation.field("sources").copy<uint32_t>();
  const auto factors = permutation.field("factors").view<const double>();
  const size_t size = size_t{1} << decoded.targets.size();
  requireArgument(decoded.sources.size() == size && factors.size() == 2 * size, "A permutation has the wrong size.");
  decoded.factors.resize(size);
  std::vector<bool> seen(size);
  for (size_t n = 0; n < size; ++n) {
    requireArgument(decoded.sources[n] < size && !seen[decoded.sources[n]], "A permutation must list each index once.");
    seen[decoded.sources[n]] = true;
    decoded.factors[n] = {factors[2 * n], factors[2 * n + 1]};
  }
  return decoded;
}

Range decodeRange(const Value& range, const Batch& batch) {
  const auto batchSize = static_cast<int64_t>(batch.size());
  const int64_t firstMember = range.field("firstMember").integer(0, batchSize - 1);
  const int64_t numMembers = range.field("numMembers").integer(1, batchSize - firstMember);
  View view{decodeQubits(range.field("ordering"), batch.numQubits())};
  view.fixed = range.field("fixed").integer(0, static_cast<int64_t>(lowBits(batch.numQubits())));
  requireArgument((view.fixed & maskOf(view.qubits)) == 0, "A mask overlaps the ordering.");
  const int64_t size = int64_t{1} << view.qubits.size();
  const int64_t start = range.field("start").integer(0, size);
  const int64_t count = range.field("count").integer(0, size - start);
  return {static_cast<size_t>(firstMember), static_cast<size_t>(numMembers), std::move(view),
          static_cast<uint64_t>(start), static_cast<uint64_t>(count)};
}

}  // namespace ketwork::statevector
