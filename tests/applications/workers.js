// Ends workers in the middle of each job, and in each way. The parent loads no addon until they have all gone.
import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { boson, kernel, observe, op, sample, sampleAsync } from "ketwork";

const layers = kernel((k, numQubits, depth) => {
  const q = k.qubits(numQubits);
  for (let layer = 0; layer < depth; layer++) {
    for (const qubit of q) k.ry(0.1 + layer, qubit);
    for (let qubit = 1; qubit < numQubits; qubit++) k.cx(q[qubit - 1], q[qubit]);
  }
});

/** Each calls `onProgress` from within its work, and would go on for ever. */
const jobs = {
  async plain(onProgress) {
    for (;;) onProgress(sample(layers(18, 10)).count("0".repeat(18)));
  },
  async circuit(onProgress) {
    for (;;) await sampleAsync(layers(20, 40), { onProgress });
  },
  async decoding(onProgress) {
    const { runMemoryExperiment } = await import("ketwork/qec");
    const limits = { maxShots: 1e12, maxErrors: 1e12 };
    await runMemoryExperiment({ code: "surface", distance: 5, noise: 0.01, decoder: "qldpc", ...limits, onProgress });
  },
  async chemistry(onProgress) {
    const { createMolecule, parseXyz } = await import("ketwork/chemistry");
    for (;;) await createMolecule(parseXyz("N 0 0 0\nN 0 0 1.1"), { basis: "cc-pvdz", ccsd: true, onProgress });
  },
  async dynamics(onProgress) {
    const { evolve, linspace } = await import("ketwork/dynamics");
    const options = { dimensions: [200], schedule: linspace(0, 1e4, 1e5), initialState: "zero", onProgress };
    for (;;) await evolve(boson.position(0), { ...options, collapseOperators: [boson.annihilate(0)] });
  },
};

const endings = {
  terminate: () => {},
  exit: () => process.exit(0),
  throw: () => {
    throw new Error("on purpose");
  },
};

function isRight() {
  return Math.abs(observe(layers(18, 1), op`Z17`).expectation - Math.cos(0.1) ** 18) < 1e-12;
}

async function endInJob(job, ending) {
  const worker = new Worker(new URL(import.meta.url), { workerData: { job, ending } });
  worker.on("error", (error) => error.message === "on purpose" || console.error(error));
  if (ending === "terminate") worker.once("message", () => worker.terminate());
  await new Promise((resolve) => worker.on("exit", resolve));
}

if (isMainThread) {
  const survivors = [];
  let ended = 0;
  for (const ending of Object.keys(endings)) {
    const survivor = new Worker(new URL(import.meta.url), { workerData: {} });
    const names = ending === "terminate" ? Object.keys(jobs) : ["circuit", "decoding"];
    ended += (await Promise.all(names.map((job) => endInJob(job, ending)))).length;
    survivor.postMessage("go");
    survivors.push((await once(survivor, "message"))[0]);
  }
  console.log(JSON.stringify({ ended, survivors, parent: isRight() }));
} else if (workerData.job) {
  await jobs[workerData.job](() => {
    parentPort.postMessage("working");
    setTimeout(endings[workerData.ending], 2);
  });
} else {
  const before = isRight();
  parentPort.once("message", () => parentPort.postMessage(before && isRight()));
}
