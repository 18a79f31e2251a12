#pragma once

#include <string>
#include <variant>

#include "chemistry/active/active_space.h"
#include "chemistry/scf/hartree_fock.h"

namespace ketwork::chemistry {

/// `given` are those of integrals that were given in place of atoms.
enum class OrbitalChoice { given, hartreeFock, natural, casscf };

struct Request {
  std::variant<std::vector<Atom>, OrbitalIntegrals> system;
  ScfSettings scf;
  /// Starts from bare nuclei, and not from atoms' densities.
  bool startsFromCore;
  bool mp2;
  bool ccsd;
  bool casci;
  bool casscf;
  size_t frozenOrbitals;
  /// 0 for all that are not frozen.
  size_t activeOrbitals;
  /// What CASCI uses and CASSCF starts from; never `casscf`.
  OrbitalChoice activeChoice;
  OrbitalChoice resultChoice;
  double memoryLimit;
};

struct Result {
  /// Totals, under the names that JavaScript has for them.
  std::vector<std::pair<std::string, double>> energies;
  OrbitalIntegrals integrals;
};

Result solve(const Request& request, Progress& progress);

}  // namespace ketwork::chemistry
