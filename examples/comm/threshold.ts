// Shares a memory experiment's shots among the ranks that mpirun starts. Started by hand, it is one rank.
import { getCommunicator } from "ketwork/comm";
import { runMemoryExperiment } from "ketwork/qec";

const comm = getCommunicator();
const sweep = { code: "surface", distance: [3, 5], noise: 0.003, decoder: "matching", maxShots: 20_000, seed: 1 };
const points = await runMemoryExperiment({ ...sweep, comm });

// Every rank has the whole result, which does not depend on how many they are.
if (comm.rank === 0) {
  for (const { distance, errors, shots } of points) console.log(`distance ${distance}: ${errors} errors in ${shots}`);
}
