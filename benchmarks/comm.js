// Run it on two ranks of one thread each: mpirun -n 2 -x KETWORK_THREADS=1 node benchmarks/comm.js
import { op, spin } from "ketwork";
import { allocateBuffer, getCommunicator } from "ketwork/comm";
import { evolve } from "ketwork/dynamics";
import { runMemoryExperiment } from "ketwork/qec";

const world = getCommunicator();
if (world.size !== 2) world.abort("Start this benchmark on 2 ranks.");

const RUNS = 3;

/** The median seconds of `work`, which rank 1 sits out unless it is shared. */
async function time(work, isShared = true) {
  const seconds = [];
  for (let run = 0; run < RUNS; run++) {
    world.barrier();
    const start = performance.now();
    if (isShared || world.rank === 0) await work();
    seconds.push((performance.now() - start) / 1000);
  }
  return seconds.sort((a, b) => a - b)[RUNS >> 1];
}

function print(name, figure) {
  if (world.rank === 0) console.log(`${name.padEnd(50)} ${figure}`);
}

async function compare(name, job) {
  const [alone, shared] = [await time(() => job("self"), false), await time(() => job(world))];
  print(name, `${alone.toFixed(2)} s alone, ${shared.toFixed(2)} s shared: ${(alone / shared).toFixed(2)} x`);
}

const CALLS = 5000;
const sum = new Float64Array(1);
const latency = await time(() => {
  for (let call = 0; call < CALLS; call++) world.allReduce(sum);
});
print("allReduce of one number", `${((latency / CALLS) * 1e6).toFixed(1)} µs`);

const BYTES = 2 ** 28;
const [sent, received] = [allocateBuffer(BYTES), allocateBuffer(BYTES)];
sent.write(new Uint8Array(BYTES).fill(1));
const exchange = await time(() => world.exchange(1 - world.rank, sent, received));
print("exchange of 256 MiB", `${(BYTES / exchange / 1e9).toFixed(1)} GB/s each way`);

const sweep = { code: "surface", distance: 7, noise: 0.005, decoder: "matching", maxShots: 500_000, maxErrors: 1e6 };
await compare("memory experiment, distance 7, 500,000 shots", (comm) => runMemoryExperiment({ ...sweep, comm }));

const SPINS = 19;
let chain = op`Z0`;
for (let n = 1; n < SPINS; n++) chain = chain.add(spin.x(n - 1).mul(spin.x(n))).add(spin.z(n));
const evolution = { dimensions: Array(SPINS).fill(2), schedule: [0, 0.3], initialState: "zero" };
await compare("evolve, one state of 19 spins", (comm) => evolve(chain, { ...evolution, comm }));
