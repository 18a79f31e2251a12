import { type Communicator, joinJob } from "../../../core/comm/index.js";
import { Random } from "../../../core/math/index.js";
import type { BatchShape, Sharing } from "../../../core/statevector/index.js";
import { createSliced } from "../../../native/statevector/sliced/create.js";
import type { Placement } from "../../../native/statevector/sliced/placement.js";
import { NativeBatch } from "./native-batch.js";

/** One state in slices. It has a communicator to itself, so that the jobs of two states cannot mix. */
export class SlicedBatch extends NativeBatch {
  readonly sharing: Sharing;
  readonly #createTwin: () => SlicedBatch;

  constructor(placement: Placement, shape: BatchShape, comm: Communicator) {
    const { numQubits, precision } = shape;
    const { sliced } = placement.engine;
    const job = joinJob(comm, { name: "StateVector", inputs: { numQubits, precision } });
    const handle = createSliced(placement, job.comm, (slicing) =>
      sliced.createBatch(slicing, numQubits, precision === "single"),
    );
    super(placement, shape, handle);
    const random = new Random(job.seed);
    this.sharing = {
      rank: comm.rank,
      numRanks: comm.size,
      drawSeed: () => random.seed(),
      readSlice: () => sliced.readBatchSlice(handle),
      writeSlice: (amplitudes) => sliced.writeBatchSlice(handle, amplitudes),
      leave: job.leave,
    };
    this.#createTwin = () => new SlicedBatch(placement, shape, comm);
  }

  protected override createTwin(): SlicedBatch {
    return this.#createTwin();
  }
}
