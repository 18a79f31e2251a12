#include "chemistry/binding/exports.h"

#include <algorithm>
#include <cmath>

#include "chemistry/binding/mapping_exports.h"
#include "chemistry/solve.h"

namespace ketwork::chemistry {
namespace {

using binding::Value;

constexpr int64_t kMostOrbitals = 10000;
constexpr int64_t kHeaviestElement = 118;

Vector readNumbers(const Value& value) {
  Vector numbers;
  for (const Value& member : value.members()) numbers.push_back(member.number());
  return numbers;
}

Shell readShell(const Value& value) {
  Shell shell{readNumbers(value.field("exponents")), {}};
  for (const double exponent : shell.exponents) {
    requireArgument(exponent >= 1e-10 && exponent <= 1e12, "A basis set's exponents must be from 1e-10 to 1e12.");
  }
  for (const Value& contraction : value.field("contractions").members()) {
    const auto l = static_cast<int>(contraction.field("l").integer(0, kMaxAngularMomentum));
    shell.contractions.push_back({l, readNumbers(contraction.field("coefficients"))});
    requireArgument(shell.contractions.back().coefficients.size() == shell.exponents.size(),
                    "A contraction needs one coefficient for each exponent.");
  }
  requireArgument(!shell.contractions.empty(), "A shell needs a contraction.");
  shell.normalize();
  return shell;
}

Atom readAtom(const Value& value) {
  const Vector position = readNumbers(value.field("position"));
  requireArgument(position.size() == 3 && largestMagnitude(position) < 1e7,
                  "An atom needs three coordinates, each under 10^7 bohr.");
  Atom atom{static_cast<int>(value.field("charge").integer(1, kHeaviestElement)),
            {position[0], position[1], position[2]},
            {}};
  for (const Value& shell : value.field("shells").members()) atom.shells.push_back(readShell(shell));
  requireArgument(!atom.shells.empty(), "An atom needs a shell.");
  return atom;
}

Matrix readSquare(const Value& value, size_t size) {
  const std::span<const double> numbers = value.view<const double>();
  if (numbers.size() != size * size) value.refuse("a square matrix that fits the number of orbitals");
  if (!std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); })) value.refuse("finite");
  return Matrix(MatrixView{numbers.data(), size, size});
}

void readSystem(const Value& value, Request& request) {
  const Value atoms = value.field("atoms");
  if (atoms.isUndefined()) {
    const size_t size = value.field("orbitals").integer(1, kMostOrbitals);
    request.system = OrbitalIntegrals{value.field("constant").number(),
                                      {readSquare(value.field("oneBody"), size)},
                                      {readSquare(value.field("twoBody"), pairCount(size))}};
    return;
  }
  auto& all = request.system.emplace<std::vector<Atom>>();
  for (const Value& atom : atoms.members()) all.push_back(readAtom(atom));
}

OrbitalChoice readChoice(const Value& value, const Request& request) {
  const std::string name = value.string();
  if (name == "hf") return OrbitalChoice::hartreeFock;
  if (name == "given" && std::holds_alternative<OrbitalIntegrals>(request.system)) return OrbitalChoice::given;
  if (name == "natural" && request.mp2) return OrbitalChoice::natural;
  if (name == "casscf" && request.casscf) return OrbitalChoice::casscf;
  value.refuse("a kind of orbitals that this calculation has");
}

Request readRequest(const Value& value) {
  Request request{};
  readSystem(value.field("system"), request);
  const int64_t alpha = value.field("alphaElectrons").integer(1, kMostOrbitals);
  const int64_t beta = value.field("betaElectrons").integer(0, alpha);
  request.scf.electrons = {static_cast<size_t>(alpha), static_cast<size_t>(beta)};
  request.scf.unrestricted = value.field("unrestricted").boolean();
  request.scf.mostCycles = value.field("cycles").integer(1, INT32_MAX);
  request.startsFromCore = value.field("startsFromCore").boolean();
  request.mp2 = value.field("mp2").boolean();
  request.ccsd = value.field("ccsd").boolean();
  request.casci = value.field("casci").boolean();
  request.casscf = value.field("casscf").boolean();
  request.frozenOrbitals = value.field("frozenOrbitals").integer(0, beta);
  request.activeOrbitals = value.field("activeOrbitals").integer(0, kMostOrbitals);
  request.activeChoice = readChoice(value.field("activeChoice"), request);
  request.resultChoice = readChoice(value.field("resultChoice"), request);
  requireArgument(request.activeChoice != OrbitalChoice::casscf, "CASSCF cannot start from its own orbitals.");
  requireArgument(request.resultChoice != OrbitalChoice::natural || request.activeChoice == OrbitalChoice::natural,
                  "Integrals over natural orbitals need an active space of natural orbitals.");
  request.memoryLimit = value.field("memoryLimit").number();
  return request;
}

Napi::Array toArrays(Napi::Env env, const std::vector<Matrix>& matrices) {
  Napi::Array arrays = Napi::Array::New(env);
  for (const Matrix& matrix : matrices) arrays.Set(arrays.Length(), binding::toTypedArray(env, matrix.elements()));
  return arrays;
}

Napi::Value toObject(Napi::Env env, const Result& result) {
  Napi::Object energies = Napi::Object::New(env);
  for (const auto& [name, energy] : result.energies) energies[name] = energy;
  Napi::Object object = Napi::Object::New(env);
  object["energies"] = energies;
  object["nOrbitals"] = static_cast<double>(result.integrals.oneBody[0].rows());
  object["coreEnergy"] = result.integrals.constant;
  object["oneBody"] = toArrays(env, result.integrals.oneBody);
  object["twoBody"] = toArrays(env, result.integrals.twoBody);
  return object;
}

}  // namespace

void exportChemistry(binding::Exports exports) {
  exports.task("solve", [](const binding::Arguments& arguments) {
    auto request = std::make_shared<const Request>(readRequest(arguments.at(0, "request")));
    return binding::makeTask([request](Progress& progress) { return solve(*request, progress); }, toObject);
  });
  exportMapping(exports);
}

}  // namespace ketwork::chemistry
