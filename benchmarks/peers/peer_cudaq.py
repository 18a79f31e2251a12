"""Many calls on a small circuit in CUDA-Q. The first call compiles the kernel, and is not timed."""

import cudaq
from peer_common import pauli_terms, timed


@cudaq.kernel
def ansatz(angles: list[float]) -> None:
    q = cudaq.qvector(4)
    for layer in range(2):
        for n in range(4):
            ry(angles[4 * layer + n], q[n])  # noqa: F821
        for n in range(3):
            x.ctrl(q[n], q[n + 1])  # noqa: F821


def small_circuits(job: dict) -> dict:
    cudaq.set_target("qpp-cpu")
    operator = cudaq.SpinOperator.empty()
    for weight, factors in pauli_terms(job["observe"]):
        term = weight
        for letter, qubit in factors:
            term = term * getattr(cudaq.spin, letter.lower())(qubit)
        operator += term

    def energy(call: int) -> float:
        return cudaq.observe(ansatz, operator, [0.001 * call + n for n in range(8)]).expectation()

    energy(0)
    return timed(lambda: sum(energy(call) for call in range(job["calls"])))
