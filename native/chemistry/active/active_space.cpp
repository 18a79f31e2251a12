#include "chemistry/active/active_space.h"

namespace ketwork::chemistry {

OrbitalIntegrals activeIntegrals(const Integrals& integrals, const BySpin& orbitals, const ActiveSpace& space,
                                 const Context& context) {
  const MeanField core = meanField(integrals, densitiesOf(orbitals, {space.frozen, space.frozen}));
  OrbitalIntegrals result{core.energy, {}, {}};
  for (size_t spin = 0; spin < orbitals.size(); ++spin) {
    const OrbitalPairs pairs(space.of(orbitals[spin]));
    result.oneBody.push_back(inBasis(core.fock[spin], pairs.first));
    for (size_t other = 0; other <= spin; ++other) {
      result.twoBody.push_back(integrals.repulsion.transform(OrbitalPairs(space.of(orbitals[other])), pairs, context));
    }
  }
  return result;
}

}  // namespace ketwork::chemistry
