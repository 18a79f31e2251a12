#include "statevector/binding/batch_exports.h"

#include <cmath>

#include "statevector/binding/batch_arguments.h"
#include "statevector/binding/decode.h"
#include "statevector/binding/lend.h"
#include "statevector/binding/state_handle.h"

namespace ketwork::statevector {
namespace {

using binding::Arguments;
using binding::makeTask;
using binding::Task;
using binding::Value;

constexpr int64_t kMaxBatchSize = int64_t{1} << 24;

Napi::Value create(const Engine& engine, const Arguments& arguments) {
  const int64_t numQubits = arguments.at(0, "numQubits").integer(1, INT32_MAX);
  const Precision precision = arguments.at(1, "isSingle").boolean() ? Precision::float32 : Precision::float64;
  const auto batch =
      std::make_shared<Batch>(engine, numQubits, precision, arguments.at(2, "size").integer(1, kMaxBatchSize));
  return BatchHandle::wrap(arguments.env(), batch, batch->bytes());
}

/// A batch of the same shape, which no job is changing. It may be `batch` itself, which is already locked.
std::shared_ptr<Batch> twinOf(const Batch& batch, const Value& handle) {
  std::shared_ptr<Batch> twin = BatchHandle::from(handle).share();
  const bool isAlike =
      twin->size() == batch.size() && twin->numQubits() == batch.numQubits() && twin->precision() == batch.precision();
  if (!isAlike) handle.refuse("a batch of the same shape");
  return twin.get() == &batch ? twin : BatchHandle::from(handle).lock();
}

Napi::Value assign(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const auto source = twinOf(*batch, arguments.at(1, "source"));
  if (source.get() != batch.get())
    batch->forEach([&](State& state, size_t member) { state.assign((*source)[member]); });
  return arguments.env().Undefined();
}

Napi::Value initializeAll(const Arguments& arguments) {
  const auto kind = static_cast<InitialState>(arguments.at(1, "kind").integer(0, static_cast<int>(InitialState::w)));
  lockBatch(arguments)->forEach([=](State& state, size_t /*member*/) { initialize(state, kind); });
  return arguments.env().Undefined();
}

Task apply(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  auto gates = decodeGates(arguments.at(1, "code").view<const double>(), batch->numQubits());
  return makeTask([batch, gates = std::move(gates)](Progress& progress) {
    batch->forEach([&](State& state, size_t /*member*/) { applyAll(state, gates, progress); });
  });
}

Napi::Value applyChosen(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const auto gates = decodeGates(arguments.at(1, "code").view<const double>(), batch->numQubits());
  const size_t length = arguments.at(2, "length").integer(1, std::ssize(gates));
  const auto choices = arguments.at(3, "choices").copy<uint32_t>();
  requireArgument(choices.size() == batch->size(), "Each member of the batch needs one choice.");
  for (const uint32_t choice : choices) requireArgument(choice < gates.size() / length, "A choice is out of range.");
  batch->forEach([&](State& state, size_t member) {
    Progress progress;
    applyAll(state, std::span(gates).subspan(choices[member] * length, length), progress);
  });
  return arguments.env().Undefined();
}

Napi::Value permute(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const Permutation permutation = decodePermutation(arguments.at(1, "permutation"), *batch);
  batch->forEach([&](State& state, size_t /*member*/) { state.permute(permutation); });
  return arguments.env().Undefined();
}

Napi::Value marginals(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const std::vector<int> qubits = decodeQubits(arguments.at(1, "qubits"), batch->numQubits());
  const std::vector<Controls> masks = decodeMasks(arguments.at(2, "mask"), *batch, maskOf(qubits));
  const size_t width = size_t{1} << qubits.size();
  binding::requireTypedArrayFits(batch->size() * width, sizeof(double));
  const auto sum = [&](State& state, size_t member) { return state.marginal(qubits, masks[member]); };
  return binding::toTypedArray(arguments.env(), batch->collect(width, sum));
}

Napi::Value parityWeights(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const Mask qubits = maskOf(decodeQubits(arguments.at(1, "qubits"), batch->numQubits()));
  const auto sum = [=](State& state, size_t /*member*/) { return state.parityWeights(qubits); };
  return binding::toTypedArray(arguments.env(), batch->collect(2, sum));
}

Napi::Value collapseAll(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const Readout readout = decodeReadout(arguments.at(1, "readout"), batch->numQubits());
  const auto outcomes =
      decodeValues(arguments.at(2, "outcomes"), batch->size(), readout.isParity ? 1 : readout.qubits.size());
  return binding::toTypedArray(arguments.env(), collapse(*batch, readout, outcomes, false));
}

Napi::Value measureAll(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const Readout readout = decodeReadout(arguments.at(1, "readout"), batch->numQubits());
  const std::vector<double> randoms = decodeRandoms(arguments.at(2, "randoms"));
  requireArgument(randoms.size() == batch->size(), "Each member of the batch needs one random number.");
  const auto last = readout.isParity ? AfterMeasurement::collapse : AfterMeasurement::reset;
  const auto after = static_cast<AfterMeasurement>(arguments.at(3, "after").integer(0, static_cast<int>(last)));
  const std::vector<uint64_t> outcomes = measure(*batch, readout, randoms, after);
  return binding::toTypedArray(arguments.env(), std::vector<double>(outcomes.begin(), outcomes.end()));
}

Napi::Value prepareSampling(const Arguments& arguments) {
  return binding::toTypedArray(arguments.env(), cumulativeWeights((*lockBatch(arguments))[0]));
}

Napi::Value sample(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const std::vector<int> qubits = decodeQubits(arguments.at(2, "qubits"), batch->numQubits());
  const std::vector<double> randoms = decodeRandoms(arguments.at(3, "randoms"));
  const auto cumulative = arguments.at(1, "cumulative").view<const double>();
  requireArgument(cumulative.size() == numSamplingBlocks((*batch)[0]), "The sums belong to another state.");
  const std::vector<uint64_t> indices = drawIndices((*batch)[0], cumulative, randoms);
  auto outcomes = binding::newTypedArray<double>(arguments.env(), indices.size());
  std::transform(indices.begin(), indices.end(), outcomes.Data(),
                 [&](uint64_t index) { return static_cast<double>(gatherBits(index, qubits)); });
  return outcomes;
}

Task matrixExpectations(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  std::vector<int> qubits = decodeQubits(arguments.at(1, "qubits"), batch->numQubits());
  const auto entries = arguments.at(2, "matrices").view<const double>();
  requireArgument(qubits.size() <= kMaxMatrixQubits && entries.size() % (size_t{2} << 2 * qubits.size()) == 0,
                  "A matrix has the wrong size.");
  MatrixObservables matrices(std::move(qubits), entries);
  binding::requireTypedArrayFits(2 * batch->size() * matrices.size(), sizeof(double));
  auto work = [batch, matrices = std::move(matrices)](Progress& /*progress*/) {
    return batch->collect(2 * matrices.size(),
                          [&](State& state, size_t /*member*/) { return matrices.expectations(state); });
  };
  return makeTask(std::move(work), binding::toTypedArray<std::vector<double>>);
}

Napi::Value pauliExpectations(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const Observable observable(decodePauliWords(arguments.at(1, "words")));
  requireArgument(isSubset(observable.qubits(), lowBits(batch->numQubits())),
                  "A Pauli string is wider than the state.");
  binding::requireTypedArrayFits(batch->size() * observable.size(), sizeof(double));
  const Progress progress;
  const auto sum = [&](State& state, size_t /*member*/) { return state.expectations(observable, progress); };
  return binding::toTypedArray(arguments.env(), batch->collect(observable.size(), sum));
}

Napi::Value innerProducts(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const auto kets = twinOf(*batch, arguments.at(1, "kets"));
  const auto multiply = [&](State& bra, size_t member) {
    const Complex product = bra.innerProduct((*kets)[member]);
    return std::array{product.real(), product.imag()};
  };
  return binding::toTypedArray(arguments.env(), batch->collect(2, multiply));
}

/// Calls `visit(state, parts)` for each member of the range, with its share of `array`.
template <typename Real, typename Visit>
void forEachShare(const Batch& batch, const Range& range, std::span<Real> array, Visit visit) {
  requireArgument(array.size() == 2 * range.count * range.numMembers, "The array does not fit the range.");
  if (range.numMembers < batch.size()) {
    for (size_t n = 0; n < range.numMembers; ++n)
      visit(batch[range.firstMember + n], array.data() + 2 * n * range.count);
  } else {
    batch.forEach([&](State& state, size_t member) { visit(state, array.data() + 2 * member * range.count); });
  }
}

template <typename Real>
Napi::Value readAs(const Arguments& arguments, const Batch& batch, const Range& range) {
  Value into = arguments.at(2, "into");
  if (into.isUndefined())
    into = {binding::newTypedArray<Real>(arguments.env(), 2 * range.count * range.numMembers), "into"};
  forEachShare(batch, range, into.view<Real>(),
               [&](State& state, Real* parts) { state.gather(range.view, range.start, range.count, parts); });
  return into.raw();
}

template <typename Real>
Napi::Value writeAs(const Arguments& arguments, const Batch& batch, const Range& range) {
  const auto source = arguments.at(2, "amplitudes").view<const Real>();
  requireArgument(std::all_of(source.begin(), source.end(), [](Real part) { return std::isfinite(part); }),
                  "An amplitude is NaN or infinite, or too large for the state's precision.");
  forEachShare(batch, range, source,
               [&](State& state, const Real* parts) { state.scatter(range.view, range.start, range.count, parts); });
  return arguments.env().Undefined();
}

template <auto kSingle, auto kDouble>
Napi::Value transfer(const Arguments& arguments) {
  const auto batch = lockBatch(arguments);
  const Range range = decodeRange(arguments.at(1, "range"), *batch);
  return (batch->precision() == Precision::float32 ? kSingle : kDouble)(arguments, *batch, range);
}

}  // namespace

void exportBatches(binding::Exports exports, Engine engine) {
  exports.function("create", std::bind_front(create, engine));
  exports.function("dispose", binding::disposeHandle<Batch>);
  exports.function("assign", assign);
  exports.function("initialize", initializeAll);
  exports.task("apply", apply);
  exports.function("applyChosen", applyChosen);
  exports.function("permute", permute);
  exports.function("marginals", marginals);
  exports.function("parityWeights", parityWeights);
  exports.function("collapse", collapseAll);
  exports.function("measure", measureAll);
  exports.function("prepareSampling", prepareSampling);
  exports.function("sample", sample);
  exports.task("matrixExpectations", matrixExpectations);
  exports.function("pauliExpectations", pauliExpectations);
  exports.function("innerProducts", innerProducts);
  exports.function("lend", lendState);
  exports.function("read", transfer<readAs<float>, readAs<double>>);
  exports.function("write", transfer<writeAs<float>, writeAs<double>>);
}

}  // namespace ketwork::statevector
