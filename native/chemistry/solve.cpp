#include "chemistry/solve.h"

#include <map>

#include "chemistry/active/casscf.h"
#include "chemistry/active/full_ci.h"
#include "chemistry/correlation/ccsd.h"
#include "chemistry/correlation/mp2.h"
#include "chemistry/scf/atomic_guess.h"

namespace ketwork::chemistry {
namespace {

Integrals integralsOf(const Request& request, const Context& context) {
  const auto* given = std::get_if<OrbitalIntegrals>(&request.system);
  if (given == nullptr) return computeIntegrals(std::get<std::vector<Atom>>(request.system), context);
  const size_t size = given->oneBody[0].rows();
  Integrals integrals{given->constant, Matrix::identity(size), given->oneBody[0], Repulsion(size, context)};
  for (size_t ij = 0; ij < pairCount(size); ++ij) {
    for (size_t kl = 0; kl <= ij; ++kl) integrals.repulsion.at(ij, kl) = given->twoBody[0](ij, kl);
  }
  return integrals;
}

/// Given orbitals are often those of Hartree-Fock, but may be sorted by symmetry or be the sites of a lattice. So
/// their first ones and bare nuclei are both tried.
std::vector<Matrix> guessesFor(const Request& request, const Integrals& integrals, const Context& context) {
  const size_t size = integrals.overlap.rows();
  if (request.startsFromCore) return {Matrix(size, size)};
  if (const auto* atoms = std::get_if<std::vector<Atom>>(&request.system)) return {atomicDensities(*atoms, context)};
  Matrix firstOrbitals(size, size);
  for (const size_t count : request.scf.electrons) {
    for (size_t orbital = 0; orbital < std::min(count, size); ++orbital) firstOrbitals(orbital, orbital) += 0.5;
  }
  return {firstOrbitals, Matrix(size, size)};
}

HartreeFock lowestSolution(const Request& request, const Integrals& integrals, const Context& context) {
  constexpr double kSameEnergy = 1e-9;
  std::optional<HartreeFock> best;
  for (const Matrix& guess : guessesFor(request, integrals, context)) {
    std::optional<HartreeFock> solution = solveHartreeFock(integrals, guess, request.scf, context);
    if (solution && (!best || solution->field.energy < best->field.energy - kSameEnergy)) best = std::move(solution);
  }
  if (best) return std::move(*best);
  throw Error("NOT_CONVERGED", "The SCF did not converge in " + std::to_string(request.scf.mostCycles) +
                                   " cycles. Raise `cycles`, try another `initGuess`, or check the charge and spin.");
}

ActiveSpace activeSpaceOf(const Request& request, size_t orbitals) {
  const size_t frozen = request.frozenOrbitals;
  if (frozen + request.activeOrbitals > orbitals) {
    throw Error("INVALID_OPTION", "There are " + std::to_string(orbitals) + " orbitals, too few for " +
                                      std::to_string(frozen) + " frozen and " + std::to_string(request.activeOrbitals) +
                                      " active ones. Choose a smaller active space or a larger basis set.");
  }
  const auto [alpha, beta] = request.scf.electrons;
  const size_t size = request.activeOrbitals == 0 ? orbitals - frozen : request.activeOrbitals;
  if (size == 0 || alpha - frozen > size) {
    throw Error("INVALID_OPTION", "The active space has too few orbitals for its electrons. Use a larger basis set.");
  }
  return {frozen, size, {alpha - frozen, beta - frozen}};
}

class Calculation {
 public:
  Calculation(const Request& request, Progress& progress)
      : request_(request), context_{progress, request.memoryLimit}, integrals_(integralsOf(request, context_)) {}

  Result run() {
    record("nuclearRepulsion", integrals_.constant);
    const HartreeFock solution = lowestSolution(request_, integrals_, context_);
    record("hf", solution.field.energy);
    const ActiveSpace space = activeSpaceOf(request_, solution.orbitals[0].columns());
    // An active space that is too large is refused before time goes into the other methods.
    std::optional<FullCi> ci;
    if (request_.casci || request_.casscf) ci.emplace(space, context_);
    orbitals_[OrbitalChoice::given] = {Matrix::identity(integrals_.overlap.rows())};
    orbitals_[OrbitalChoice::hartreeFock] = solution.orbitals;
    if (request_.mp2 || request_.ccsd) correlate(Reference(solution, context_));

    const auto integralsIn = [&](OrbitalChoice choice) {
      return activeIntegrals(integrals_, orbitals_.at(choice), space, context_);
    };
    if (ci && request_.casci) {
      result_.integrals = integralsIn(request_.activeChoice);
      record("casci", ci->groundState(result_.integrals).value);
    }
    if (request_.casscf) {
      BySpin& orbitals = orbitals_[OrbitalChoice::casscf] = orbitals_.at(request_.activeChoice);
      record("casscf", optimizeActiveSpace(integrals_, orbitals, space, context_));
    }
    if (!request_.casci || request_.resultChoice != request_.activeChoice) {
      result_.integrals = integralsIn(request_.resultChoice);
    }
    return std::move(result_);
  }

 private:
  void correlate(const Reference& reference) {
    if (request_.mp2) {
      const Mp2 mp2(integrals_, reference, context_);
      record("mp2", mp2.energy());
      if (request_.activeChoice == OrbitalChoice::natural) {
        orbitals_[OrbitalChoice::natural] = {mp2.naturalOrbitals(integrals_.overlap)};
      }
    }
    if (request_.ccsd) record("ccsd", ccsdEnergy(integrals_, reference, context_));
  }

  void record(const char* name, double energy) {
    result_.energies.emplace_back(name, energy);
    const int stages = 3 + request_.mp2 + request_.ccsd + request_.casci + request_.casscf;
    context_.progress.report(static_cast<double>(result_.energies.size()) / stages);
  }

  const Request& request_;
  Context context_;
  Integrals integrals_;
  std::map<OrbitalChoice, BySpin> orbitals_;
  Result result_{};
};

}  // namespace

Result solve(const Request& request, Progress& progress) {
  return Calculation(request, progress).run();
}

}  // namespace ketwork::chemistry
