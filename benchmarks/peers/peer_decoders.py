"""Decoding on PyMatching and ldpc. Building a decoder is not timed. The value is the number of mistakes."""

from collections.abc import Callable
from pathlib import Path

import numpy
import scipy.sparse
import stim
from peer_common import timed


def read(job: dict) -> tuple[stim.DetectorErrorModel, numpy.ndarray, numpy.ndarray]:
    folder = Path(job["folder"])
    shots, flips = (
        numpy.fromfile(folder / name, numpy.uint8).reshape(job["shots"], -1) for name in ("detections.b8", "flips.b8")
    )
    return stim.DetectorErrorModel.from_file(folder / "model.dem"), shots, flips


def mistakes(predicted: numpy.ndarray, flips: numpy.ndarray) -> int:
    return int((predicted != flips).any(axis=1).sum())


def one_by_one(
    decode: Callable, to_flips: Callable, detectors: int, shots: numpy.ndarray, flips: numpy.ndarray
) -> dict:
    syndromes = numpy.unpackbits(shots, axis=1, count=detectors, bitorder="little")
    measurement = timed(lambda: [decode(syndrome) for syndrome in syndromes])
    predicted = numpy.array([to_flips(answer) for answer in measurement["value"]])
    return {**measurement, "value": mistakes(numpy.packbits(predicted, axis=1, bitorder="little"), flips)}


def pymatching(job: dict) -> dict:
    from pymatching import Matching

    model, shots, flips = read(job)
    correlated = job["options"].get("correlated", False)
    matching = Matching.from_detector_error_model(model, enable_correlations=correlated)
    settings = {"bit_packed_shots": True, "bit_packed_predictions": True, "enable_correlations": correlated}
    matching.decode_batch(shots[:1], **settings)
    if job["oneByOne"]:
        return one_by_one(matching.decode, numpy.asarray, model.num_detectors, shots, flips)
    return timed(lambda: mistakes(matching.decode_batch(shots, **settings), flips))


def matrices(model: stim.DetectorErrorModel) -> tuple[scipy.sparse.csr_matrix, scipy.sparse.csr_matrix, list[float]]:
    """The checks, the observables and the priors, with a column for each distinct symptom."""
    priors: dict[frozenset[int], float] = {}
    for error in model.flattened():
        if error.type == "error":
            rows = frozenset(
                target.val + (model.num_detectors if target.is_logical_observable_id() else 0)
                for target in error.targets_copy()
            )
            before, chance = priors.get(rows, 0.0), error.args_copy()[0]
            priors[rows] = before + chance - 2 * before * chance
    matrix = scipy.sparse.lil_matrix((model.num_detectors + model.num_observables, len(priors)), dtype=numpy.uint8)
    for column, rows in enumerate(priors):
        matrix[list(rows), column] = 1
    by_rows = matrix.tocsr()
    return by_rows[: model.num_detectors], by_rows[model.num_detectors :], list(priors.values())


def ldpc(job: dict) -> dict:
    from ldpc import BpOsdDecoder

    model, shots, flips = read(job)
    checks, observables, priors = matrices(model)
    options = job["options"]
    decoder = BpOsdDecoder(
        checks,
        error_channel=priors,
        max_iter=options["maxIterations"],
        bp_method={"min-sum": "minimum_sum", "sum-product": "product_sum"}[options["bpMethod"]],
        ms_scaling_factor=options.get("scaleFactor", 1.0),
        osd_method={1: "osd_0", 2: "osd_e", 3: "osd_cs"}[options["osdMethod"]],
        osd_order=options.get("osdOrder", 0),
    )
    return one_by_one(decoder.decode, lambda errors: observables @ errors % 2, model.num_detectors, shots, flips)
