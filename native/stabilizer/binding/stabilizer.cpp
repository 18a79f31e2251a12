#include "stabilizer/binding/stabilizer.h"

#include <algorithm>
#include <span>

#include "common/binding/handle.h"
#include "stabilizer/analysis/analyzer.h"
#include "stabilizer/binding/sampling.h"
#include "stabilizer/cpu_samplers.h"
#include "stabilizer/reference_run.h"
#include "stabilizer/tableau.h"

namespace ketwork::stabilizer {
namespace {

using binding::Arguments;
using binding::makeTask;
using binding::toTypedArray;
using binding::Value;
using TableauHandle = binding::Handle<Tableau>;

ErrorColumns readColumns(const Arguments& arguments, size_t first) {
  return {static_cast<uint32_t>(arguments.at(first, "numRows").integer(0, INT32_MAX)),
          arguments.at(first + 1, "starts").view<const uint32_t>(),
          arguments.at(first + 2, "rows").view<const uint32_t>()};
}

Napi::Value createModelSampler(const Arguments& arguments) {
  const auto chances = arguments.at(0, "chances").view<const double>();
  const auto sampler = makeModelSampler(chances, readColumns(arguments, 1), readColumns(arguments, 4));
  return binding::Handle<Sampler>::wrap(arguments.env(), sampler, sampler->bytes());
}

binding::Task prepareAnalysis(const Arguments& arguments) {
  const auto program = std::make_shared<const Program>(readProgram(arguments.at(0, "program")));
  const AnalysisOptions options{arguments.at(1, "decompose").boolean(),
                                arguments.at(2, "approximateDisjoint").boolean()};
  return makeTask([program, options](Progress& progress) { return analyze(*program, options, progress); },
                  [](Napi::Env env, const ModelLines& lines) {
                    Napi::Object result = Napi::Object::New(env);
                    result["kinds"] = toTypedArray(env, lines.kinds);
                    result["argumentOffsets"] = toTypedArray(env, lines.argumentOffsets);
                    result["args"] = toTypedArray(env, lines.arguments);
                    result["targetOffsets"] = toTypedArray(env, lines.targetOffsets);
                    result["targets"] = toTypedArray(env, lines.targets);
                    result["tagIndices"] = toTypedArray(env, lines.tags);
                    return result;
                  });
}

std::shared_ptr<Tableau> lockTableau(const Arguments& arguments) {
  return TableauHandle::from(arguments.at(0, "tableau")).lock();
}

Napi::Value wrapTableau(Napi::Env env, const std::shared_ptr<Tableau>& tableau) {
  return TableauHandle::wrap(env, tableau, tableau->bytes());
}

Napi::Value expectations(const Arguments& arguments) {
  const auto tableau = lockTableau(arguments);
  const auto offsets = arguments.at(1, "offsets").view<const uint32_t>();
  const auto qubits = arguments.at(2, "qubits").view<const uint32_t>();
  const auto letters = arguments.at(3, "letters").view<const uint8_t>();
  requireArgument(!offsets.empty() && std::ranges::is_sorted(offsets) && offsets.back() <= qubits.size() &&
                      qubits.size() == letters.size(),
                  "The Pauli words are malformed.");
  std::vector<double> values;
  for (size_t word = 0; word + 1 < offsets.size(); ++word) {
    std::vector<Target> product;
    for (uint32_t at = offsets[word]; at < offsets[word + 1]; ++at) {
      requireArgument(qubits[at] < tableau->numQubits() && letters[at] <= 3, "A Pauli factor is out of range.");
      product.push_back(Target::of(qubits[at], letters[at]));
    }
    values.push_back(tableau->expectation(product));
  }
  return toTypedArray(arguments.env(), values);
}

binding::Task prepareSupport(const Arguments& arguments) {
  const auto tableau = lockTableau(arguments);
  const auto qubits = arguments.at(1, "qubits").copy<uint32_t>();
  for (const uint32_t qubit : qubits) requireArgument(qubit < tableau->numQubits(), "A qubit is out of range.");
  return makeTask([tableau, qubits](Progress& /*progress*/) { return tableau->support(qubits); },
                  [](Napi::Env env, const Support& support) {
                    Napi::Object result = Napi::Object::New(env);
                    result["offset"] = toTypedArray(env, support.offset);
                    result["starts"] = toTypedArray(env, support.starts);
                    result["flips"] = toTypedArray(env, support.flips);
                    return result;
                  });
}

void exportTableau(binding::Exports& exports) {
  exports.function("createTableau", [](const Arguments& arguments) {
    const int64_t numQubits = arguments.at(0, "numQubits").integer(0, Program::kMaxQubits);
    return wrapTableau(arguments.env(), std::make_shared<Tableau>(numQubits));
  });
  exports.function("cloneTableau", [](const Arguments& arguments) {
    const auto tableau = lockTableau(arguments);
    requireMemory(static_cast<double>(tableau->bytes()), "A copy of the tableau", "Use fewer qubits.");
    return wrapTableau(arguments.env(), std::make_shared<Tableau>(*tableau));
  });
  exports.function("addQubits", [](const Arguments& arguments) {
    const auto tableau = lockTableau(arguments);
    tableau->addQubits(arguments.at(1, "count").integer(0, Program::kMaxQubits - tableau->numQubits()));
    TableauHandle::from(arguments.at(0, "tableau")).setBytes(arguments.env(), tableau->bytes());
    return arguments.env().Undefined();
  });
  exports.task("apply", [](const Arguments& arguments) {
    const auto program = std::make_shared<const Program>(readProgram(arguments.at(1, "program")));
    const auto tableau = lockTableau(arguments);
    return makeTask([=](Progress& progress) { runWithoutNoise(*program, *tableau, progress); });
  });
  exports.function("collapse", [](const Arguments& arguments) {
    const auto tableau = lockTableau(arguments);
    const Target target = Target::of(arguments.at(1, "qubit").integer(0, int64_t{tableau->numQubits()} - 1), 2);
    const bool value = arguments.at(2, "value").integer(0, 1) == 1;
    requireArgument(tableau->measure({&target, 1}, value) == value, "The qubit cannot have this value.");
    return arguments.env().Undefined();
  });
  exports.function("expectations", expectations);
  exports.task("support", prepareSupport);
  exports.function("disposeTableau", binding::disposeHandle<Tableau>);
}

}  // namespace

void exportStabilizer(binding::Exports exports) {
  exportSampling(exports, makeCircuitSampler);
  exports.function("createModelSampler", createModelSampler);
  exports.task("analyze", prepareAnalysis);
  exportTableau(exports);
}

}  // namespace ketwork::stabilizer
