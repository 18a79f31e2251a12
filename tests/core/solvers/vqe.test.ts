import { Graph, kernel, observe, op, spin } from "ketwork";
import {
  adaptVqe,
  getCliqueHamiltonian,
  getMaxcutHamiltonian,
  getNumQaoaParameters,
  getOperatorPool,
  hartreeFock,
  minimize,
  qaoa,
  uccsdAnsatz,
  vqe,
} from "ketwork/solvers";
import { describe, expect, test, vi } from "vitest";
import { failure } from "../../support/failure.js";
import { ReferenceBackend } from "../../support/reference-backend.js";
import { DEUTERON_ENERGY, deuteron, HUBBARD_ENERGY, hubbard, orbitalHubbard } from "./hamiltonians.js";

const ansatz = kernel((k, [theta]) => {
  const q = k.qubits(2);
  k.x(q[0]);
  k.ry(theta, q[1]);
  k.cx(q[1], q[0]);
});
const initialParameters = [0];

describe("vqe", () => {
  test.each([
    [{}, "lbfgs", "adjoint"],
    [{ backend: new ReferenceBackend() }, "cobyla", undefined],
    [{ gradient: "forward_difference" }, "lbfgs", "forward-difference"],
    [{ optimizer: "adam", backend: new ReferenceBackend() }, "adam", "parameter-shift"],
    [{ optimizer: "nelder-mead" }, "nelder-mead", undefined],
  ])("finds the deuteron's energy, and names what ran (%#)", async (options, optimizer, gradientMethod) => {
    const result = await vqe(ansatz, deuteron, { initialParameters, ...options });
    expect(result).toMatchObject({ optimizer, gradientMethod });
    expect(result.energy).toBeCloseTo(DEUTERON_ENERGY, 6);
    expect(result.iterationData.filter(({ type }) => type === "function")).toHaveLength(result.evaluations);
  });

  test("by shots it keeps the counts, and repeats itself for one seed", async () => {
    const run = () => vqe(ansatz, deuteron, { initialParameters, shots: 50_000, seed: 3 });
    const result = await run();
    expect(result.optimizer).toBe("cobyla");
    expect(observe(ansatz(result.parameters), deuteron).expectation).toBeCloseTo(DEUTERON_ENERGY, 1);
    expect(result.iterationData[0].result.bases).toHaveLength(3);
    expect((await run()).parameters).toEqual(result.parameters);
  });

  test("prints only when it is asked to", async () => {
    const printed = vi.spyOn(console, "error").mockImplementation(() => {});
    await vqe(ansatz, deuteron, { initialParameters });
    const { history } = await vqe(ansatz, deuteron, { initialParameters, verbose: true });
    expect(printed.mock.calls).toEqual(history.map(({ value }, n) => [`iteration ${n + 1}: ${value}`]));
    printed.mockRestore();
  });

  test("keeps to bounds", async () => {
    expect((await vqe(ansatz, deuteron, { initialParameters, upperBounds: 0.25 })).parameters).toEqual([0.25]);
  });

  test.each(["statevector", "density-matrix"])("UCCSD is exact for two electrons on %s", async (backend) => {
    const { energy } = await vqe(uccsdAnsatz(4, 2), orbitalHubbard, { backend, optimizer: "lbfgs" });
    expect(energy).toBeCloseTo(HUBBARD_ENERGY, 9);
  });

  test("an abort hands back the best point so far, or fails if there is none", async () => {
    const controller = new AbortController();
    const options = { initialParameters, signal: controller.signal, onIteration: () => controller.abort() };
    const { reason, converged, energy, iterationData } = await vqe(ansatz, deuteron, options);
    expect({ reason, converged }).toEqual({ reason: "aborted", converged: false });
    expect(energy).toBe(Math.min(...iterationData.map((evaluation) => evaluation.energy)));
    await expect(vqe(ansatz, deuteron, options)).rejects.toThrow(failure("ABORTED"));
  });

  test("a long run lets the event loop turn", async () => {
    const options = { optimizer: "adam", maxIterations: 1e9, signal: AbortSignal.timeout(30) };
    expect((await minimize(([x]) => x, [0], options)).reason).toBe("aborted");
  });

  test.each([
    [spin.plus(0), {}, "INVALID_ARGUMENT", /Hermitian/],
    [op`Z5`, {}, "INVALID_QUBIT", /qubit 5/],
    [op`1e308 Z1 - 1.7e308 Z0`, {}, "INVALID_ARGUMENT", /energy came out as/],
    [deuteron, { initialParameters: [] }, "INVALID_ARGUMENT", /more parameters than the 0/],
    [deuteron, { initialParameters: [0, 0] }, "INVALID_ARGUMENT", /no use of the last/],
    [deuteron, { initialParameters: [Number.NaN] }, "INVALID_ARGUMENT", /element 0 is NaN/],
    [deuteron, { initialParameters: undefined }, "INVALID_OPTION", /needs `initialParameters`/],
    [deuteron, { optimizer: "cobyla", gradient: "adjoint" }, "INVALID_OPTION", /uses no gradient/],
    [deuteron, { optimizer: "lbfsg" }, "UNKNOWN_NAME", /lbfgs/],
    [deuteron, { lowerBounds: 1 }, "INVALID_OPTION", /starts at 0/],
  ])("refuses bad input (%#)", async (hamiltonian, options, code, message) => {
    await expect(vqe(ansatz, hamiltonian, { initialParameters, ...options })).rejects.toThrow(failure(code, message));
  });
});

describe("adaptVqe", () => {
  const pool = getOperatorPool("uccgsd", { numOrbitals: 2 });
  const run = (operators, options) => adaptVqe(hartreeFock(4, 2), hubbard, operators, options);
  const choices = ({ history }) => history.map(({ poolIndex }) => poolIndex);

  test.each([
    [hubbard, pool, {}],
    [orbitalHubbard, { name: "spin-complement-gsd", numOrbitals: 2 }, {}],
    [hubbard, pool, { backend: new ReferenceBackend(), gradient: "parameter-shift" }],
  ])("reaches the ground state (%#)", async (hamiltonian, operators, options) => {
    const result = await adaptVqe(hartreeFock(4, 2), hamiltonian, operators, options);
    expect(result.converged).toBe(true);
    expect(result.energy).toBeCloseTo(HUBBARD_ENERGY, 7);
    expect(result.operators).toHaveLength(result.parameters.length);
    expect(observe(result.ansatz(result.parameters), hamiltonian).expectation).toBeCloseTo(result.energy, 12);
  });

  test.each([true, false])("with warmStart %s, the second optimization starts where it should", async (warmStart) => {
    const starts = [];
    const optimizer = (_, start) => {
      starts.push(start);
      return { parameters: start.map(() => 0.5) };
    };
    await run(pool, { optimizer, warmStart, maxIterations: 2 });
    expect(starts).toEqual([[0], [warmStart ? 0.5 : 0, 0]]);
  });

  test("negating the pool, or making it anti-Hermitian, changes no choice", async () => {
    const plain = await run(pool);
    for (const factor of [-1, { re: 0, im: 1 }]) {
      expect(choices(await run(pool.map((operator) => operator.mul(factor))))).toEqual(choices(plain));
    }
  });

  test("if it stops at once, it gives the initial state's energy", async () => {
    expect(await run(pool, { gradNormTolerance: 100 })).toMatchObject({ energy: 3, parameters: [], converged: true });
    expect(await run(pool, { maxIterations: 0 })).toMatchObject({ energy: 3, reason: "max-iterations" });
  });

  test("works by shots", async () => {
    const { ansatz: found, parameters } = await run(pool, { shots: 100_000, seed: 2, maxIterations: 6 });
    expect(observe(found(parameters), hubbard).expectation).toBeLessThan(HUBBARD_ENERGY + 0.1);
  });

  test("an abort hands back the ansatz so far", async () => {
    const controller = new AbortController();
    const result = await run(pool, { signal: controller.signal, onIteration: () => controller.abort() });
    expect([result.reason, result.operators.length]).toEqual(["aborted", 1]);
    expect(result.energy).toBeLessThan(3);
  });

  test("refuses a pool that does not fit", async () => {
    await expect(run([spin.plus(0)])).rejects.toThrow(failure("INVALID_ARGUMENT", /Operator 0.*neither/));
    await expect(run([op`X0`, op`Y4`])).rejects.toThrow(failure("INVALID_QUBIT", /Operator 1/));
  });
});

describe("qaoa", () => {
  const star = getMaxcutHamiltonian(
    new Graph([
      [0, 1],
      [0, 2],
    ]),
  );

  test.each([{}, { fullParameterization: true }, { counterdiabatic: true }, { mixer: op`X0 + X1 + X2 + X1 X2` }])(
    "cuts a star, with %o",
    async (options) => {
      const result = await qaoa(star, 2, { ...options, seed: 1, finalShots: 300 });
      expect(["100", "011"]).toContain(result.bestConfig);
      expect(["100", "011"]).toContain(result.optimalConfig.mostProbable());
      expect(result.optimalConfig.shots).toBe(300);
      expect(result.optimalValue).toBeLessThan(-1.9);
      expect(result.optimalParameters).toHaveLength(getNumQaoaParameters(star, 2, options));
    },
  );

  test("one layer cuts three quarters of a ring", async () => {
    const ring = new Graph([0, 1, 2, 3, 4, 5].map((node) => [node, (node + 1) % 6]));
    expect((await qaoa(getMaxcutHamiltonian(ring), 1)).optimalValue).toBeCloseTo(-4.5, 9);
  });

  test("finds the heaviest clique", async () => {
    const graph = new Graph([
      [0, 1],
      [1, 2],
      [0, 2],
      [2, 3],
      [3, 4],
    ]).addNode(4, 2.5);
    const problem = getCliqueHamiltonian(graph, 5);
    expect((await qaoa(problem, 3, { seed: 1 })).bestConfig).toBe("00011");
    const chosen = kernel((k) => k.x(k.qubits(5).slice(2)));
    expect(observe(chosen(), problem).expectation).toBeCloseTo(-4.5 + 5, 12);
  });

  test("counts its parameters, and refuses another number", async () => {
    expect(getNumQaoaParameters(star, 3)).toBe(6);
    expect(getNumQaoaParameters(star, 3, { fullParameterization: true, counterdiabatic: true })).toBe(24);
    await expect(qaoa(star, 2, { initialParameters: [1] })).rejects.toThrow(failure("INVALID_ARGUMENT", /must have 4/));
  });
});
