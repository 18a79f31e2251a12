#include "chemistry/binding/mapping_exports.h"

#include <algorithm>

#include "chemistry/mapping/qubit_hamiltonian.h"

namespace ketwork::chemistry {
namespace {

using binding::Value;

/// The fourth power of this still fits in a `size_t`.
constexpr int64_t kMostModes = 1 << 15;

Coefficients readCoefficients(const Value& value, size_t count) {
  const std::span<const double> parts = value.view<const double>();
  if (parts.size() != count && parts.size() != 2 * count) value.refuse("a tensor that fits the number of modes");
  return {parts, parts.size() != count};
}

PauliTermList readTerms(const Value& value, size_t count) {
  PauliTermList terms{value.field("offsets").copy<uint32_t>(), value.field("qubits").copy<uint32_t>(),
                      value.field("letters").copy<uint8_t>(), value.field("coefficients").copy<double>()};
  const auto& [offsets, qubits, letters, coefficients] = terms;
  const bool sizesFit = offsets.size() == count + 1 && coefficients.size() == 2 * count &&
                        offsets.back() == qubits.size() && letters.size() == qubits.size();
  const auto isLetter = [](uint8_t letter) { return letter >= 1 && letter <= 3; };
  if (!sizesFit || !std::is_sorted(offsets.begin(), offsets.end()) ||
      !std::all_of(letters.begin(), letters.end(), isLetter)) {
    value.refuse("two Pauli words for each mode");
  }
  return terms;
}

Napi::Value toObject(Napi::Env env, const PauliTermList& terms) {
  Napi::Object object = Napi::Object::New(env);
  object["offsets"] = binding::toTypedArray(env, terms.offsets);
  object["qubits"] = binding::toTypedArray(env, terms.qubits);
  object["letters"] = binding::toTypedArray(env, terms.letters);
  object["coefficients"] = binding::toTypedArray(env, terms.coefficients);
  return object;
}

Napi::Value map(const binding::Arguments& arguments) {
  const size_t numModes = arguments.at(0, "numModes").integer(1, kMostModes);
  // Reading fields can run JavaScript, so it comes before any view is taken.
  const PauliTermList majoranas = readTerms(arguments.at(1, "majoranas"), 2 * numModes);
  const double tolerance = arguments.at(2, "tolerance").number();
  const size_t numPairs = numModes * numModes;
  const Value twoBody = arguments.at(5, "hpqrs");
  const FermionHamiltonian hamiltonian{
      .numModes = numModes,
      .constant = arguments.at(3, "coreEnergy").number(),
      .oneBody = readCoefficients(arguments.at(4, "hpq"), numPairs),
      .twoBody = twoBody.isUndefined() ? Coefficients{} : readCoefficients(twoBody, numPairs * numPairs)};
  return toObject(arguments.env(), mapToQubits(hamiltonian, majoranas, tolerance));
}

}  // namespace

void exportMapping(binding::Exports& exports) {
  exports.function("mapToQubits", map);
}

}  // namespace ketwork::chemistry
