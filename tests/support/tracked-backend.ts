import { KetworkError } from "ketwork";
import { ReferenceBackend, ReferenceState } from "./reference-backend.js";

class TrackedState extends ReferenceState {
  constructor(numQubits, backend) {
    super(numQubits);
    this.backend = backend;
    backend.peakStates = Math.max(backend.peakStates, ++backend.liveStates);
  }

  apply(operations) {
    this.backend.applied += operations.length;
    super.apply(operations);
  }

  clone() {
    if (this.backend.liveStates >= this.backend.room) throw new KetworkError("OUT_OF_MEMORY", "No room for a copy.");
    return Object.assign(new TrackedState(this.numQubits, this.backend), { data: this.data.slice() });
  }

  dispose() {
    this.backend.liveStates--;
    super.dispose();
  }
}

/** The reference, with a record of what it was asked for, and room for only so many states. */
export class TrackedBackend extends ReferenceBackend {
  name = "tracked";
  liveStates = 0;
  peakStates = 0;
  applied = 0;
  sampled = [];

  constructor({ room = Number.POSITIVE_INFINITY, feedback = true } = {}) {
    super();
    this.room = room;
    this.capabilities = { maxQubits: 20, feedback };
  }

  sample(circuit, request) {
    this.sampled.push(circuit);
    return super.sample(circuit, request);
  }

  createState(numQubits) {
    return new TrackedState(numQubits, this);
  }
}
