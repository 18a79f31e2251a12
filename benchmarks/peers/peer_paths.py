"""Contraction paths on cotengra: greedy and KaHyPar starts, each refined by its simulated annealing."""

import cotengra
from peer_common import THREADS, timed


def search(job: dict) -> dict:
    """The answer is the cost of all slices, and the size of the largest tensor in one."""
    symbol = cotengra.get_symbol
    annealing = {"target_size": job["maxTensorSize"]} if "maxTensorSize" in job else {}
    optimizer = cotengra.HyperOptimizer(
        methods=["greedy", "kahypar"],
        minimize="flops",
        max_time=job["seconds"],
        max_repeats=1_000_000,
        parallel=THREADS > 1 and THREADS,
        simulated_annealing_opts=annealing,
    )
    terms = [tuple(map(symbol, modes)) for modes in job["inputs"]]
    extents = {symbol(mode): extent for mode, extent in enumerate(job["extents"])}

    def work() -> dict:
        tree = optimizer.search(terms, tuple(map(symbol, job["output"])), extents)
        return {"cost": float(tree.contraction_cost()), "largestTensor": float(tree.max_size())}

    return timed(work)
