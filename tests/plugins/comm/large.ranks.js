import assert from "node:assert/strict";
import { allocateBuffer } from "ketwork/comm";
import { checkOnRanks } from "../../support/rank-checks.js";

const BYTES = 2 ** 31 + 24;
const marks = [0, 2 ** 31 - 8, 2 ** 31, BYTES - 8];

await checkOnRanks({
  // The sender writes only its marks, so that only the receiver's pages take memory.
  "over 2 GiB go from a typed array to a native buffer"(comm) {
    if (comm.rank === 0) {
      const array = new Float64Array(BYTES / 8);
      for (const mark of marks) array[mark / 8] = mark + 1;
      comm.broadcast(array);
    } else {
      const buffer = allocateBuffer(BYTES);
      comm.broadcast(buffer);
      for (const mark of marks) assert.equal(buffer.read(new Float64Array(1), mark)[0], mark + 1);
    }
  },

  "a call after finalize throws"(comm) {
    // The runner's own barrier still needs the communicator, so this waits for the end.
    process.once("beforeExit", () => {
      const half = comm.split(comm.rank);
      comm.finalize();
      comm.finalize();
      for (const each of [comm, half]) assert.throws(() => each.barrier(), { code: "DISPOSED", message: /finalized/ });
    });
  },
});
