#include "statevector/binding/exports.h"

#include "common/binding/handle.h"
#include "statevector/binding/batch_exports.h"
#include "statevector/binding/decode.h"
#include "statevector/binding/gradient_exports.h"
#include "statevector/binding/sliced_exports.h"
#include "statevector/binding/state_handle.h"
#include "statevector/shots/run_shots.h"

namespace ketwork::statevector {
namespace {

using binding::Arguments;
using binding::makeTask;
using binding::Task;
using binding::Value;
using ObservableHandle = binding::Handle<Observable>;

Napi::Value toNumbers(Napi::Env env, const std::vector<double>& numbers) {
  return binding::toTypedArray(env, numbers);
}

Napi::Value toOutcomes(Napi::Env env, const Tally& tally) {
  Napi::Object outcomes = Napi::Object::New(env);
  outcomes["rows"] = binding::toTypedArray(env, tally.rows());
  outcomes["counts"] = binding::toTypedArray(env, tally.counts());
  return outcomes;
}

int deviceOf(const Value& device) {
  return device.isUndefined() ? 0 : static_cast<int>(device.integer(0, INT32_MAX));
}

Napi::Value memory(const Engine& engine, const Arguments& arguments) {
  return Napi::Number::New(arguments.env(), engine.memory(deviceOf(arguments.at(0, "device"))));
}

Napi::Value createState(const Engine& engine, const Arguments& arguments) {
  const int64_t numQubits = arguments.at(0, "numQubits").integer(0, INT32_MAX);
  const Precision precision = arguments.at(1, "isSingle").boolean() ? Precision::float32 : Precision::float64;
  const int device = deviceOf(arguments.at(2, "device"));
  return wrapNewState(engine.createState(numQubits, precision, device), arguments.at(3, "isScratch"));
}

Napi::Value createObservable(const Arguments& arguments) {
  const auto observable = std::make_shared<Observable>(decodePauliWords(arguments.at(0, "words")));
  return ObservableHandle::wrap(arguments.env(), observable, observable->size() * sizeof(Observable::Term));
}

Napi::Value read(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const int64_t size = int64_t{1} << state->numQubits();
  const int64_t start = arguments.at(1, "start").integer(0, size);
  const int64_t count = arguments.at(2, "count").integer(0, size - start);
  const auto readInto = [&](auto array) -> Napi::Value {
    state->read(start, count, array.Data());
    return array;
  };
  if (state->precision() == Precision::float32)
    return readInto(binding::newTypedArray<float>(arguments.env(), 2 * count));
  return readInto(binding::newTypedArray<double>(arguments.env(), 2 * count));
}

template <typename Real>
Complex amplitudeAt(const State& state, uint64_t index) {
  std::complex<Real> amplitude;
  state.read(index, 1, &amplitude);
  return amplitude;
}

Napi::Value readAt(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const auto readOne = state->precision() == Precision::float32 ? amplitudeAt<float> : amplitudeAt<double>;
  const auto size = static_cast<double>(bitAt(state->numQubits()));
  std::vector<double> parts;
  for (const double index : arguments.at(1, "indices").view<const double>()) {
    requireArgument(index >= 0 && index < size, "The index of an amplitude is out of range.");
    const Complex amplitude = readOne(*state, static_cast<uint64_t>(index));
    parts.insert(parts.end(), {amplitude.real(), amplitude.imag()});
  }
  return toNumbers(arguments.env(), parts);
}

Task copy(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const int numQubits = static_cast<int>(arguments.at(1, "numQubits").integer(state->numQubits(), INT32_MAX));
  const auto work = [state, numQubits](Progress& /*progress*/) {
    std::shared_ptr<State> copied = state->createAlike(numQubits);
    copied->assign(*state);
    return copied;
  };
  return makeTask(work, wrapState);
}

Task applying(const std::shared_ptr<State>& state, std::vector<Gate> gates) {
  return makeTask([state, gates = std::move(gates)](Progress& progress) { state->apply(listOf(gates), progress); });
}

Task apply(const Arguments& arguments) {
  const auto state = lockState(arguments);
  return applying(state, decodeGates(arguments.at(1, "code").view<const double>(), state->numQubits()));
}

Task collapse(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const int qubit = static_cast<int>(arguments.at(1, "qubit").integer(0, state->numQubits() - 1));
  const bool value = arguments.at(2, "value").integer(0, 1) == 1;
  const double probability = arguments.at(3, "probability").number();
  requireArgument(probability > 0, "A state cannot collapse to an outcome of probability zero.");
  return applying(state, {collapseGate(qubit, value, probability)});
}

Task probabilities(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const std::vector<int> qubits = decodeQubits(arguments.at(1, "qubits"), state->numQubits());
  binding::requireTypedArrayFits(size_t{1} << qubits.size(), sizeof(double));
  return makeTask([state, qubits](Progress& /*progress*/) { return state->probabilities(qubits); }, toNumbers);
}

Task expectations(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const auto observable = ObservableHandle::from(arguments.at(1, "observable")).share();
  if (!isSubset(observable->qubits(), lowBits(state->numQubits()))) {
    throw Error("INVALID_QUBIT", "The observable acts on a qubit that the state does not have.");
  }
  return makeTask([=](Progress& progress) { return state->expectations(*observable, progress); }, toNumbers);
}

Task sample(const Arguments& arguments) {
  const auto state = lockState(arguments);
  std::vector<Measurement> measurements;
  for (const int qubit : decodeQubits(arguments.at(1, "qubits"), state->numQubits())) {
    measurements.push_back({qubit, measurements.size()});
  }
  const uint64_t shots = arguments.at(2, "shots").integer(1, Value::kMaxSafeInteger);
  const uint64_t seed = arguments.at(3, "seed").seed();
  const auto work = [=](Progress& progress) {
    Tally tally(measurements.size());
    tally.addSamples(*state, measurements, {}, shots, seed, progress);
    tally.merge();
    return tally;
  };
  return makeTask(work, toOutcomes);
}

Task runProgram(const Arguments& arguments) {
  const auto state = lockState(arguments);
  Program program = decodeProgram(arguments.at(1, "code").view<const double>(), state->numQubits());
  const uint64_t shots = arguments.at(2, "shots").integer(1, Value::kMaxSafeInteger);
  const uint64_t seed = arguments.at(3, "seed").seed();
  auto work = [=, program = std::move(program)](Progress& progress) {
    return runShots(program, *state, shots, seed, progress);
  };
  return makeTask(std::move(work), toOutcomes);
}

}  // namespace

void exportEngine(binding::Exports exports, Engine engine) {
  exportBatches(exports.group("batches"), engine);
  exportSliced(exports.group("sliced"), engine);
  exports.function("memory", std::bind_front(memory, engine));
  exports.function("createState", std::bind_front(createState, engine));
  exports.function("disposeState", binding::disposeHandle<State>);
  exports.function("createObservable", createObservable);
  exports.function("disposeObservable", binding::disposeHandle<Observable>);
  exports.function("read", read);
  exports.function("readAt", readAt);
  exports.task("copy", copy);
  exports.task("apply", apply);
  exports.task("collapse", collapse);
  exports.task("probabilities", probabilities);
  exports.task("expectations", expectations);
  exports.task("sample", sample);
  exports.task("runProgram", runProgram);
  exportGradients(exports, engine);
}

}  // namespace ketwork::statevector
