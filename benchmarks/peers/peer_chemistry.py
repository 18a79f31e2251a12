"""Molecules on PySCF, with qubit Hamiltonians by OpenFermion and UCCSD on PennyLane Lightning."""

import basis_set_exchange
import numpy
import openfermion
import scipy.optimize
from openfermion.chem.molecular_data import spinorb_from_spatial
from peer_common import timed
from pyscf import ao2mo, cc, gto, mcscf, scf


def build_molecule(job: dict) -> gto.Mole:
    basis = {
        symbol: gto.parse(basis_set_exchange.get_basis(job["basis"], [symbol], fmt="nwchem", header=False))
        for symbol in {symbol for symbol, _ in job["atoms"]}
    }
    return gto.M(atom=job["atoms"], basis=basis, verbose=0)


def active_space(field: scf.hf.SCF, job: dict) -> tuple[int, int]:
    return job.get("norbCas", field.mol.nao), job.get("neleCas", field.mol.nelectron)


def qubit_hamiltonian(field: scf.hf.SCF, job: dict) -> openfermion.QubitOperator:
    space = mcscf.CASCI(field, *active_space(field, job))
    one_body, constant = space.get_h1eff()
    two_body = ao2mo.restore(1, space.get_h2eff(), space.ncas).transpose(0, 2, 3, 1)
    one_body, two_body = spinorb_from_spatial(one_body, two_body)
    return openfermion.jordan_wigner(openfermion.InteractionOperator(constant, one_body, two_body / 2))


def pyscf(job: dict) -> dict:
    molecule = build_molecule(job)

    def energy() -> float:
        field = scf.RHF(molecule).run()
        qubit_hamiltonian(field, job)
        if job["method"] == "ccsd":
            return float(cc.CCSD(field).run(conv_tol=1e-8).e_tot)
        method = mcscf.CASSCF if job["method"] == "casscf" else mcscf.CASCI
        return float(method(field, *active_space(field, job)).run().e_tot)

    return timed(energy)


def lightning(job: dict) -> dict:
    """Lightning at its best: an excitation is one gate, with no Z string, and the Hamiltonian is sparse."""
    # Here, since the other rows would wait seconds for it.
    import pennylane as qml

    molecule = build_molecule(job)
    wires = range(2 * molecule.nao)
    adjoint = qml.devices.ExecutionConfig(gradient_method="adjoint")

    def minimum() -> float:
        terms = qubit_hamiltonian(scf.RHF(molecule).run(), job).terms
        sentence = qml.pauli.PauliSentence({qml.pauli.PauliWord(dict(word)): c.real for word, c in terms.items()})
        energy = qml.expval(qml.SparseHamiltonian(sentence.to_mat(wires, format="csr"), wires))
        singles, doubles = qml.qchem.excitations(molecule.nelectron, len(wires))
        device = qml.device("lightning.qubit", wires=wires)

        def objective(angles: numpy.ndarray) -> tuple[float, numpy.ndarray]:
            gates = [qml.PauliX(wire) for wire in range(molecule.nelectron)]
            for angle, excited in zip(angles, doubles + singles, strict=True):
                gates.append((qml.DoubleExcitation if len(excited) == 4 else qml.SingleExcitation)(angle, excited))
            tape = qml.tape.QuantumScript(gates, [energy], trainable_params=range(len(angles)))
            (value,), (slopes,) = device.execute_and_compute_derivatives([tape], adjoint)
            return float(value), numpy.array(slopes, dtype=float).ravel()

        start = numpy.zeros(len(singles) + len(doubles))
        return float(scipy.optimize.minimize(objective, start, jac=True, method="L-BFGS-B").fun)

    return timed(minimum)
