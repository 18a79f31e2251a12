target_sources(ketwork PRIVATE
  diis.cpp
  matrices.cpp
  orbital_descent.cpp
  solve.cpp
  active/active_space.cpp
  active/casscf.cpp
  active/davidson.cpp
  active/full_ci.cpp
  active/strings.cpp
  binding/exports.cpp
  binding/mapping_exports.cpp
  correlation/ccsd.cpp
  correlation/mp2.cpp
  correlation/reference.cpp
  correlation/spin_tensor.cpp
  integrals/basis.cpp
  integrals/molecular.cpp
  integrals/repulsion.cpp
  integrals/shell_pair.cpp
  integrals/tables.cpp
  mapping/majorana_form.cpp
  mapping/qubit_hamiltonian.cpp
  scf/atomic_guess.cpp
  scf/hartree_fock.cpp
  scf/mean_field.cpp
)
ketwork_add_simd_sources(integrals/fock_kernel.cpp integrals/repulsion_kernel.cpp)
