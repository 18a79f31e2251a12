import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boson, channels, kernel, NoiseModel, observe, observeAsync, op, spin } from "ketwork";
import { basisState, evolve, evolveTrajectories } from "ketwork/dynamics";
import { runMemoryExperiment } from "ketwork/qec";
import { adaptVqe, hartreeFock, observeGradient, qaoa, vqe } from "ketwork/solvers";
import { checkOnRanks } from "../../support/rank-checks.js";

const H = op`0.3 + 0.7 X0 Y1 - 1.1 Y0 X1 Z3 + 0.4 Z0 Z2 - 0.9 X2 + 0.2 Y3 Y1 + 0.6 Z1 - 0.5 X0 X1 X2 Y3`;

const ansatz = kernel((k, angles) => {
  const q = k.qubits(4);
  for (const [n, angle] of angles.entries()) {
    k.ry(angle, q[n % 4]);
    k.rz(0.4 + n, q[n % 4]);
    k.cx(q[n % 4], q[(n + 1) % 4]);
  }
});
const start = [0.3, -1.2, 0.8, 2.1, 0.5];

const feedback = kernel((k) => {
  const q = k.qubits(4);
  k.ry(1, q[0]);
  k.h(q[2]);
  if (k.measure(q[0])) k.rx(0.7, q[1]);
});

const cluster = kernel((k) => {
  const q = k.qubits(4);
  for (const qubit of q) k.h(qubit);
  for (let n = 0; n < 3; n++) k.cz(q[n], q[n + 1]);
});

function assertClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  const gap = expected.reduce((most, value, n) => Math.max(most, Math.abs(value - actual[n])), 0);
  assert.ok(gap <= tolerance, `They differ by ${gap}.`);
}

function assertAllRanksHave(comm, value) {
  for (const other of comm.allGatherValues(value)) assert.deepEqual(other, value);
}

const meansOf = (result) => result.terms().map(({ expectation }) => expectation);
const countsOf = (result) => result.bases.map(({ basis, counts }) => [basis, counts.toJSON()]);
const numbersOf = ({ expectations, imaginaryParts, finalState, states }) =>
  [...expectations, ...imaginaryParts, finalState.data, ...states.map(({ data }) => data)].flatMap((row) => [...row]);

const cavity = {
  hamiltonian: op`0.5 Z0 + ${({ t }) => Math.cos(2 * t)} Y0 + ${boson.number(1)} + 0.2 X0 ${boson.number(1)}
    + 0.4 ${boson.create(1)} ${spin.minus(0)} + 0.4 ${boson.annihilate(1)} ${spin.plus(0)}`,
  options: {
    dimensions: [2, 5],
    schedule: [0, 0.1, 0.3],
    initialState: basisState([2, 5], [1, 3]),
    collapseOperators: [boson.annihilate(1).mul(0.5), spin.minus(0).mul(0.3)],
    observables: [boson.number(1), spin.y(0), boson.annihilate(1).mul(spin.plus(0))],
    storeIntermediateResults: "all",
  },
};

await checkOnRanks({
  async "exact expectations, term by term"(comm) {
    const noise = new NoiseModel().add("cx", channels.depolarizing2(0.05)).add("measure", channels.bitFlip(0.1));
    for (const [program, operator, options] of [
      [ansatz(start), H, {}],
      [ansatz(start), op`2 Y1`, {}],
      [feedback(), H, {}],
      [ansatz(start), H, { noise, backend: "density-matrix" }],
    ]) {
      const alone = meansOf(observe(program, operator, options));
      assertClose(meansOf(observe(program, operator, { ...options, comm })), alone, 1e-14);
      assertClose(meansOf(await observeAsync(program, operator, { ...options, comm })), alone, 1e-14);
    }
  },

  "a seed gives the same shots as in one process"(comm) {
    const noise = new NoiseModel().add("cx", channels.depolarizing2(0.05));
    const noisyReadout = new NoiseModel().add("measure", channels.bitFlip(0.1));
    for (const [program, options] of [
      [ansatz(start), {}],
      [cluster(), { backend: "statevector" }],
      [feedback(), {}],
      [cluster(), { backend: "stabilizer" }],
      [ansatz(start), { noise, backend: "statevector" }],
      [ansatz(start), { noise: noisyReadout, backend: "density-matrix" }],
    ]) {
      const settings = { ...options, shots: 200, seed: 5 };
      assert.deepEqual(countsOf(observe(program, H, { ...settings, comm })), countsOf(observe(program, H, settings)));
    }
  },

  async "with no seed, ranks still agree"(comm) {
    assertAllRanksHave(comm, countsOf(observe(feedback(), H, { shots: 100, comm })));
    const options = { initialParameters: start, optimizer: "spsa", shots: 20, maxIterations: 2, comm };
    assertAllRanksHave(comm, (await vqe(ansatz, H, options)).parameters);
    const { optimalConfig } = await qaoa(op`Z0 Z1 + 0.5 Z1 Z2`, 1, { maxIterations: 2, comm });
    assertAllRanksHave(comm, optimalConfig.toJSON());
  },

  async "jobs that overlap do not mix"(comm) {
    const operators = [H, op`X0 + Z1 - Y2`, H.mul(2)];
    const results = await Promise.all(operators.map((operator) => observeAsync(ansatz(start), operator, { comm })));
    const alone = operators.map((operator) => observe(ansatz(start), operator).expectation);
    assertClose(
      results.map(({ expectation }) => expectation),
      alone,
      1e-13,
    );
  },

  async "gradients and VQE"(comm) {
    for (const operator of [H, op`Z0`]) {
      for (const gradient of ["adjoint", "parameter-shift"]) {
        const alone = await observeGradient(ansatz, operator, start, { gradient });
        const shared = await observeGradient(ansatz, operator, start, { gradient, comm });
        assertClose([shared.expectation, ...shared.gradient], [alone.expectation, ...alone.gradient], 1e-13);
      }
    }
    const options = { initialParameters: start, maxIterations: 5 };
    const shared = await vqe(ansatz, H, { ...options, comm });
    assertClose(shared.parameters, (await vqe(ansatz, H, options)).parameters, 1e-10);
    assertAllRanksHave(comm, shared.parameters);
  },

  async "pool gradients, exact and by shots"(comm) {
    const pool = [op`X0 Y1`, op`Y2`, op`Y0 X1 X2 Y3 + 0.5 Y0 X1 X2 X3`];
    for (const options of [{}, { shots: 50, seed: 3, maxEvaluations: 4 }]) {
      const run = (extra) => adaptVqe(hartreeFock(4, 2), H, pool, { ...options, maxIterations: 2, ...extra });
      const steps = ({ history }) =>
        history.flatMap(({ poolIndex, gradNorm, energy }) => [poolIndex, gradNorm, energy]);
      const alone = steps(await run());
      assert.ok(alone.length > 0);
      assertClose(steps(await run({ comm })), alone, 1e-8);
    }
  },

  async "memory experiments count the same shots and errors"(comm) {
    const sweep = { code: "surface", distance: 3, noise: [0.002, 0.02], decoder: "matching", seed: 9 };
    const limits = { maxShots: 9001, maxErrors: 900 };
    const counts = (points) => points.map(({ shots, errors }) => [shots, errors]);
    const alone = counts(await runMemoryExperiment({ ...sweep, ...limits }));
    assert.ok(alone[0][0] === 9001 && alone[1][0] < 9001);
    assert.deepEqual(counts(await runMemoryExperiment({ ...sweep, ...limits, comm })), alone);

    const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
    const resultsFile = join(folder, "results.json");
    await runMemoryExperiment({ ...sweep, maxShots: 1536, resultsFile, comm });
    assert.equal(existsSync(resultsFile), comm.rank === 0);
    const resumed = await runMemoryExperiment({ ...sweep, ...limits, seed: undefined, resultsFile, comm });
    assert.deepEqual(counts(resumed), alone);
    rmSync(folder, { recursive: true });
  },

  async "a density matrix divided among the ranks"(comm) {
    const devices = process.env.KETWORK_CUDA_ADDON ? ["cuda"] : [];
    for (const [extra, tolerance] of [
      [{ integrator: { name: "rk4", maxStep: 0.1 } }, 1e-14],
      [{ integrator: { name: "rk4", maxStep: 0.1 }, precision: "single" }, 1e-5],
      [{}, 1e-14],
      ...devices.map((device) => [{ integrator: { name: "rk4", maxStep: 0.3 }, device }, 1e-14]),
    ]) {
      const options = { ...cavity.options, ...extra };
      const shared = await evolve(cavity.hamiltonian, { ...options, comm });
      assert.deepEqual(shared.finalState.shape, [10, 10]);
      assertClose(numbersOf(shared), numbersOf(await evolve(cavity.hamiltonian, options)), tolerance);
    }
  },

  async "a divided density matrix takes the steps of one process"(comm) {
    const constant = op`0.5 Z0 + 0.7 Y0 + ${boson.number(1)} + 0.4 X0 ${boson.momentum(1)}`;
    const lopsided = Array.from({ length: 10 }, (_, row) =>
      Array.from({ length: 10 }, (_, n) => Math.sin(row + 2 * n)),
    );
    const loose = (name) => ({ name, rtol: 1e-4, atol: 1e-6 });
    for (const [hamiltonian, extra] of [
      ...["dopri8", "dopri5", "implicit-adams"].map((name) => [cavity.hamiltonian, { integrator: loose(name) }]),
      [cavity.hamiltonian, { integrator: loose("bdf"), schedule: [0, 0.02] }],
      [constant, { integrator: loose("dopri8") }],
      [constant, { integrator: loose("krylov") }],
      [constant, { integrator: loose("dopri8"), initialState: lopsided }],
    ]) {
      const options = { ...cavity.options, schedule: [0, 1], ...extra };
      const [shared, alone] = [await evolve(hamiltonian, { ...options, comm }), await evolve(hamiltonian, options)];
      assert.equal(shared.evaluations, alone.evaluations);
      assertClose(numbersOf(shared), numbersOf(alone), 1e-13);
    }
  },

  async "a state vector divided among the ranks, with each kind of integrator"(comm) {
    let chain = op`0.3 ${boson.create(8)} X0 + 0.3 ${boson.annihilate(8)} X0 + Y7 ${boson.number(8)}`;
    for (let n = 0; n < 7; n++) chain = chain.add(spin.x(n).mul(spin.y(n + 1))).add(spin.z(n).mul(0.1 * n));
    const dimensions = [...Array(8).fill(2), 3];
    const observables = [spin.y(7), boson.create(8)];
    for (const integrator of ["dopri8", "krylov", { name: "bdf", rtol: 1e-3, atol: 1e-4 }]) {
      const options = { dimensions, schedule: [0, 0.05], initialState: "uniform", observables, integrator };
      const [shared, alone] = [await evolve(chain, { ...options, comm }), await evolve(chain, options)];
      assertClose(numbersOf(shared), numbersOf(alone), 1e-12);
      assert.equal(shared.evaluations, alone.evaluations);
    }
    const tiny = { dimensions: [2], schedule: [0, 1], initialState: "zero", observables: [spin.z(0)], comm };
    assertClose((await evolve(spin.x(0), tiny)).expectations[0], [1, Math.cos(2)], 1e-8);
  },

  async "a batch, with more members than ranks and with fewer"(comm) {
    for (const count of [2, 5]) {
      const members = Array.from({ length: count }, (_, n) => cavity.hamiltonian.add(spin.x(0).mul(n)));
      const options = { ...cavity.options, integrator: { name: "rk4", maxStep: 0.1 } };
      const [shared, alone] = [await evolve(members, { ...options, comm }), await evolve(members, options)];
      assertClose(shared.flatMap(numbersOf), alone.flatMap(numbersOf), count >= comm.size ? 0 : 1e-14);
    }
  },

  async trajectories(comm) {
    const { storeIntermediateResults, ...rest } = cavity.options;
    const options = { ...rest, trajectories: 7, seed: 2 };
    const shared = await evolveTrajectories(cavity.hamiltonian, { ...options, comm });
    assert.deepEqual(shared, await evolveTrajectories(cavity.hamiltonian, options));
  },

  async "halves of the ranks do different jobs, and one rank a job of its own"(comm) {
    const half = comm.split(comm.rank % 2);
    const program = ansatz([comm.rank % 2, 1, 2, 3]);
    const shared = observe(program, H, { comm: half }).expectation;
    if (comm.rank === 0) assertClose([observe(program, H, { comm: "self" }).expectation], [shared], 1e-14);
    assertClose([observe(program, H).expectation], [shared], 1e-14);
  },

  async "ranks that were given different inputs all say so, and can go on"(comm) {
    if (comm.size === 1) return;
    const odd = comm.rank === comm.size - 1;
    const differ = (what) => ({ code: "RANKS_DIFFER", message: new RegExp(`Ranks 0 and ${comm.size - 1} .*${what}`) });
    assert.throws(() => observe(ansatz([odd ? 1e-9 : 0]), H, { comm }), differ("same program for observe"));
    assert.throws(() => observe(ansatz(start), odd ? H.mul(2) : H, { comm }), differ("same operator"));
    assert.throws(() => observe(ansatz(start), H, { comm, seed: odd ? 0 : undefined }), differ("same seed"));
    await assert.rejects(
      vqe(ansatz, H, { initialParameters: start, maxIterations: odd ? 1 : 2, comm }),
      differ("options"),
    );
    const evolution = () => evolve(odd ? spin.x(0) : cavity.hamiltonian, { ...cavity.options, comm });
    await assert.rejects(evolution, differ("same generator"));
    await assert.rejects(odd ? evolution() : observeAsync(ansatz(start), H, { comm }), differ("did not both call"));
  },

  async "a callback that throws on one rank fails the job on all, with its message"(comm) {
    if (comm.size === 1) return;
    const drive = ({ t }) => {
      if (comm.rank === 1 && t > 0.15) throw new Error("The laser is off.");
      return t;
    };
    await assert.rejects(
      evolve(cavity.hamiltonian.add(op`${drive} X0`), { ...cavity.options, comm }),
      /The laser is off/,
    );
  },

  async "a solver that one rank aborts hangs on none"(comm) {
    if (comm.size === 1) return;
    const controller = new AbortController();
    const onIteration = () => comm.rank === 0 && controller.abort();
    const run = vqe(ansatz, H, { initialParameters: start, onIteration, signal: controller.signal, comm });
    if (comm.rank === 0) assert.equal((await run).reason, "aborted");
    else await assert.rejects(run, { code: "COMM_FAILED", message: /Rank 0 failed: .*aborted/ });
  },
});
