#include "chemistry/scf/mean_field.h"

namespace ketwork::chemistry {

MeanField meanField(const Integrals& integrals, const BySpin& densities) {
  const double spinsOfEach = densities.size() == 1 ? 2 : 1;
  MeanField field{integrals.constant, BySpin(densities.size(), integrals.oneElectron)};
  for (size_t spin = 0; spin < densities.size(); ++spin) {
    if (largestMagnitude(densities[spin].elements()) == 0) continue;
    const auto [coulomb, exchange] = integrals.repulsion.contract(densities[spin]);
    for (Matrix& fock : field.fock) addScaled(fock, spinsOfEach, coulomb);
    addScaled(field.fock[spin], -1, exchange);
  }
  for (size_t spin = 0; spin < densities.size(); ++spin) {
    const Vector& density = densities[spin].elements();
    const double traces = dot(density, integrals.oneElectron.elements()) + dot(density, field.fock[spin].elements());
    field.energy += spinsOfEach * traces / 2;
  }
  return field;
}

BySpin densitiesOf(const BySpin& orbitals, Electrons electrons) {
  BySpin densities = {densityOf(orbitals.front(), electrons[0])};
  if (orbitals.size() == 2 || electrons[0] != electrons[1])
    densities.push_back(densityOf(orbitals.back(), electrons[1]));
  return densities;
}

}  // namespace ketwork::chemistry
