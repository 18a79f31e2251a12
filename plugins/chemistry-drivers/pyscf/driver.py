"""Reads one problem as JSON from standard input, solves it with PySCF, and prints the answer as one line of JSON."""

import base64
import json
import sys

import numpy
from pyscf import ao2mo, cc, gto, lib, mcscf, mp, scf


class Refusal(Exception):
    """Its arguments are one of Ketwork's error codes and a message."""


def require_convergence(solver: lib.StreamObject, name: str) -> float:
    # UCASCI leaves this to its CI solver.
    judge = solver if hasattr(solver, "converged") else solver.fcisolver
    if not judge.converged:
        raise Refusal("NOT_CONVERGED", f"PySCF's {name} did not converge. Check the geometry, charge and spin.")
    return float(solver.e_tot)


def to_pyscf_shells(shells: list[dict]) -> list[list]:
    return [
        [contraction["l"], *map(list, zip(shell["exponents"], contraction["coefficients"], strict=True))]
        for shell in shells
        for contraction in shell["contractions"]
    ]


def build_molecule(problem: dict) -> gto.Mole:
    basis = problem["basis"]
    if not isinstance(basis, str):
        basis = {symbol: to_pyscf_shells(shells) for symbol, shells in basis.items()}
    try:
        return gto.M(
            atom=[(atom["symbol"], atom["position"]) for atom in problem["atoms"]],
            basis=basis,
            charge=sum(atom["atomicNumber"] for atom in problem["atoms"]) - problem["nElectrons"],
            spin=problem["spin"],
            symmetry=problem["symmetry"],
            max_memory=problem["memory"],
            verbose=0,
        )
    except lib.exceptions.BasisNotFoundError as error:
        raise Refusal("UNKNOWN_NAME", f'PySCF has no basis set "{basis}" for these elements.') from error


def natural_orbitals(perturbation: mp.mp2.MP2, overlap: numpy.ndarray) -> numpy.ndarray:
    density = numpy.array(perturbation.make_rdm1(ao_repr=True))
    total = density.sum(axis=0) if density.ndim == 3 else density
    basis = perturbation.mo_coeff[0] if density.ndim == 3 else perturbation.mo_coeff
    _, mixing = numpy.linalg.eigh(-basis.T @ overlap @ total @ overlap @ basis)
    return basis @ mixing


def encode(matrix: numpy.ndarray) -> str:
    return base64.b64encode(numpy.ascontiguousarray(matrix, dtype=numpy.float64).tobytes()).decode()


class ActiveSpace:
    """Orbitals are one matrix for both spins, or a pair of them."""

    def __init__(self, field: scf.hf.SCF, problem: dict) -> None:
        self.field = field
        self.frozen = problem["frozenOrbitals"]
        available = numpy.shape(field.mo_coeff)[-1] - self.frozen
        self.size = problem.get("activeOrbitals", available)
        self.electrons = tuple(count - self.frozen for count in field.mol.nelec)
        if not max(1, self.electrons[0]) <= self.size <= available:
            raise Refusal("INVALID_OPTION", f"The active space does not fit the {available} orbitals that are free.")

    def solver(self, orbitals: numpy.ndarray, optimizes: bool = False) -> mcscf.casci.CASBase:
        if numpy.ndim(orbitals) == 3:
            method = mcscf.UCASSCF if optimizes else mcscf.UCASCI
            return method(self.field, self.size, self.electrons)
        method = mcscf.CASSCF if optimizes else mcscf.CASCI
        return method(scf.RHF(self.field.mol), self.size, self.electrons).set(canonicalization=False)

    def integrals(self, orbitals: numpy.ndarray) -> dict:
        one_body, constant = self.solver(orbitals).get_h1eff(orbitals)
        by_spin = orbitals if numpy.ndim(orbitals) == 3 else [orbitals]
        active = [matrix[:, self.frozen : self.frozen + self.size] for matrix in by_spin]
        pairs = [(left, right) for index, left in enumerate(active) for right in active[index:]]
        return {
            "nOrbitals": self.size,
            "coreEnergy": float(constant),
            "oneBody": [encode(matrix) for matrix in numpy.reshape(one_body, (-1, self.size, self.size))],
            "twoBody": [encode(ao2mo.general(self.field.mol, (left, left, right, right))) for left, right in pairs],
        }


def solve(problem: dict) -> dict:
    molecule = build_molecule(problem)
    field = scf.UHF(molecule) if problem["unrestricted"] else scf.RHF(molecule)
    field.run(max_cycle=problem["cycles"], init_guess=problem["initGuess"], conv_tol=1e-11)
    energies = {"nuclearRepulsion": float(molecule.energy_nuc()), "hf": require_convergence(field, "SCF")}
    space = ActiveSpace(field, problem)
    orbitals = {"hf": field.mo_coeff}
    if problem["mp2"]:
        perturbation = mp.MP2(field).run()
        energies["mp2"] = float(perturbation.e_tot)
        if problem["casOrbitals"] == "natural":
            orbitals["natural"] = natural_orbitals(perturbation, field.get_ovlp())
    if problem["ccsd"]:
        energies["ccsd"] = require_convergence(cc.CCSD(field).run(conv_tol=1e-9, max_cycle=300), "CCSD")
    start = orbitals[problem["casOrbitals"]]
    if problem["casci"]:
        energies["casci"] = require_convergence(space.solver(start).run(start), "CASCI")
    if problem["casscf"]:
        optimized = space.solver(start, optimizes=True).run(start, conv_tol=1e-9, max_cycle_macro=200)
        energies["casscf"] = require_convergence(optimized, "CASSCF")
        orbitals["casscf"] = optimized.mo_coeff
    return {"energies": energies, **space.integrals(orbitals[problem["integralOrbitals"]])}


def main() -> None:
    try:
        reply = solve(json.load(sys.stdin))
    except Refusal as refusal:
        reply = dict(zip(("code", "message"), refusal.args, strict=True))
    print("\n" + json.dumps(reply))


if __name__ == "__main__":
    main()
