#include "statevector/binding/gradient_exports.h"

#include "common/binding/handle.h"
#include "statevector/binding/decode.h"
#include "statevector/gradient/differentiator.h"
#include "statevector/plan/matrices.h"

namespace ketwork::statevector {
namespace {

using binding::Arguments;
using binding::Task;
using DifferentiatorHandle = binding::Handle<Differentiator>;

void requireWithin(Mask qubits, int numQubits) {
  if (isSubset(qubits, lowBits(numQubits))) return;
  throw Error("INVALID_QUBIT", "An operator acts on a qubit that the state does not have.");
}

/// The arguments that both tasks begin with.
struct Preparation {
  explicit Preparation(const Arguments& arguments)
      : differentiator(DifferentiatorHandle::from(arguments.at(0, "differentiator")).lock()),
        numQubits(static_cast<int>(arguments.at(1, "numQubits").integer(1, kMaxQubits))),
        gates(decodeGates(arguments.at(2, "code").view<const double>(), numQubits)) {
    requireWithin(differentiator->qubits(), numQubits);
    for (Gate& gate : gates) detectDiagonal(gate);
  }

  std::shared_ptr<Differentiator> differentiator;
  int numQubits;
  std::vector<Gate> gates;
};

Napi::Value toObject(Napi::Env env, const Derivatives& derivatives) {
  Napi::Object result = Napi::Object::New(env);
  result["expectation"] = derivatives.expectation;
  result["derivatives"] = binding::toTypedArray(env, derivatives.values);
  return result;
}

Napi::Value createDifferentiator(const Engine& engine, const Arguments& arguments) {
  PauliSum hamiltonian{Observable(decodePauliWords(arguments.at(0, "words"))),
                       arguments.at(1, "coefficients").copy<double>()};
  const size_t numTerms = hamiltonian.strings.size();
  requireArgument(hamiltonian.coefficients.size() == numTerms, "Each Pauli word needs one coefficient.");
  const Precision precision = arguments.at(2, "isSingle").boolean() ? Precision::float32 : Precision::float64;
  const int device = static_cast<int>(arguments.at(3, "device").integer(0, INT32_MAX));
  const auto differentiator = std::make_shared<Differentiator>(engine, precision, device, std::move(hamiltonian));
  return DifferentiatorHandle::wrap(arguments.env(), differentiator, numTerms * sizeof(Observable::Term));
}

Task differentiate(const Arguments& arguments) {
  Preparation job(arguments);
  const auto numbers = arguments.at(3, "varied").view<const uint32_t>();
  for (const uint32_t number : numbers) {
    const Gate::Kind kind = number < job.gates.size() ? job.gates[number].kind : Gate::Kind::matrix;
    requireArgument(kind == Gate::Kind::pauliRotation || kind == Gate::Kind::excitation, "Only rotations can vary.");
  }
  auto work = [job = std::move(job), varied = std::vector<size_t>(numbers.begin(), numbers.end())](Progress& progress) {
    return job.differentiator->differentiate(job.numQubits, job.gates, varied, progress);
  };
  return binding::makeTask(std::move(work), toObject);
}

Task slopes(const Arguments& arguments) {
  Preparation job(arguments);
  const auto strings = binding::Handle<Observable>::from(arguments.at(3, "observable")).share();
  requireWithin(strings->qubits(), job.numQubits);
  auto work = [job = std::move(job), strings](Progress& progress) {
    return job.differentiator->slopes(job.numQubits, job.gates, *strings, progress);
  };
  return binding::makeTask(std::move(work), toObject);
}

}  // namespace

void exportGradients(binding::Exports& exports, Engine engine) {
  exports.function("createDifferentiator", std::bind_front(createDifferentiator, engine));
  exports.function("disposeDifferentiator", binding::disposeHandle<Differentiator>);
  exports.task("differentiate", differentiate);
  exports.task("slopes", slopes);
}

}  // namespace ketwork::statevector
