"""Time evolution in QuTiP. Building the operators is not timed."""

import math

import numpy
import qutip as library
from peer_common import timed

SPINS = {"x": library.sigmax, "y": library.sigmay, "z": library.sigmaz, "minus": library.sigmam}
BOSONS = {"create": library.create, "annihilate": library.destroy, "number": library.num}


def matrix_of(term: dict, dimensions: list[int]) -> library.Qobj:
    factors = [library.qeye(size) for size in dimensions]
    for name, mode in term["factors"]:
        factors[mode] *= SPINS[name]() if name in SPINS else BOSONS[name](dimensions[mode])
    return (term["weight"] * library.tensor(factors)).to("csr")


def summand_of(term: dict, dimensions: list[int]) -> library.Qobj | list:
    matrix, frequency = matrix_of(term, dimensions), term.get("frequency")
    return matrix if frequency is None else [matrix, lambda t: math.cos(frequency * t)]


def qutip(job: dict, **settings: str | bool) -> dict:
    dimensions = job["dimensions"]
    hamiltonian = library.QobjEvo([summand_of(term, dimensions) for term in job["hamiltonian"]])
    collapse = [matrix_of(term, dimensions) for term in job["collapse"]]
    state, times = library.basis(dimensions, job["levels"]), numpy.linspace(0, job["duration"], job["points"])
    keywords = {
        "e_ops": [matrix_of(term, dimensions) for term in job["observables"]],
        "options": {"nsteps": 10**7, "rtol": 1e-8, "atol": 1e-10, **settings},
    }

    def expectations() -> list[float]:
        if collapse:
            result = library.mesolve(hamiltonian, state, times, collapse, **keywords)
        else:
            result = library.sesolve(hamiltonian, state, times, **keywords)
        return numpy.real(result.expect).ravel().tolist()

    return timed(expectations)
