"""Sampling and analysis on Stim. Parsing the circuit is not timed."""

import numpy
import stim
from peer_common import timed


def sample(job: dict) -> dict:
    """The answer is how many shots flipped the observable."""
    circuit = stim.Circuit.from_file(job["circuit"])
    files = dict(filepath=job["detections"], format="b8", obs_out_filepath=job["observables"], obs_out_format="b8")
    measurement = timed(lambda: circuit.compile_detector_sampler().sample_write(job["shots"], **files))
    return measurement | {"value": int(numpy.fromfile(job["observables"], numpy.uint8).sum())}


def analyse(job: dict) -> dict:
    """The answer is the sum of log(1 - 2p) over the errors, which merging them does not change."""
    circuit = stim.Circuit.from_file(job["circuit"])
    measurement = timed(lambda: circuit.detector_error_model(decompose_errors=job["decompose"]).to_file(job["model"]))
    model = stim.DetectorErrorModel.from_file(job["model"]).flattened()
    chances = numpy.array([line.args_copy()[0] for line in model if line.type == "error"])
    return measurement | {"value": float(numpy.log1p(-2 * chances).sum())}
