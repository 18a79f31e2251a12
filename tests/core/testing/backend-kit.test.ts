import { backends, Circuit } from "ketwork";
import { Backend } from "ketwork/plugin";
import { backendConformance } from "ketwork/testing";
import { expect, test } from "vitest";
import { failure } from "../../support/failure.js";

const right = backends.get("statevector");

/** Asynchronous, with no state and no feedback, as a remote device is. */
class Remote extends Backend {
  capabilities = { maxQubits: 5, feedback: false };
  async sampleAsync(circuit, request) {
    return right.sample(circuit, request);
  }
}

/** The right backend, with some of its members replaced. */
function altered(members) {
  const backend = new (class extends Backend {
    capabilities = { maxQubits: 12, feedback: true };
    sample = (circuit, request) => right.sample(circuit, request);
    createState = (numQubits) => right.createState(numQubits, 0);
  })();
  return Object.assign(backend, members);
}

const rewriting = (rewrite) =>
  altered({
    sample: (circuit, request) =>
      right.sample(
        new Circuit({
          numQubits: circuit.numQubits,
          numBits: circuit.numBits,
          operations: circuit.operations.flatMap(rewrite),
        }),
        request,
      ),
  });

const withState = (change) =>
  altered({
    createState(numQubits) {
      const state = right.createState(numQubits, 0);
      return Object.assign(state, change(Object.getPrototypeOf(state)));
    },
  });

async function failuresOf(backend, options = {}) {
  const names = [];
  for (const { name, run } of backendConformance(backend, options)) await run().catch(() => names.push(name));
  return names;
}

test("right backends pass, whatever they lack", async () => {
  expect(await failuresOf(altered({}))).toEqual([]);
  expect(await failuresOf(new Remote())).toEqual([]);
  expect(await failuresOf(altered({ capabilities: { maxQubits: 12, feedback: false } }))).toEqual([]);
});

test.each([
  [
    "negates angles",
    rewriting((op) => (op.angles ? { ...op, angles: op.angles.map((angle) => -angle) } : op)),
    /exp\(-iθX/,
  ],
  ["skips t", rewriting((op) => (op.name === "t" ? [] : op)), /phases/],
  ["skips resets", rewriting((op) => (op.kind === "reset" ? [] : op)), /resets one/],
  ["skips else", rewriting((op) => (op.kind === "if" ? { ...op, otherwise: [] } : op)), /each side/],
  ["measures only Z", rewriting((op) => (op.basis ? { ...op, basis: "z" } : op)), /X, Y and Z/],
  ["mirrors matrices", rewriting((op) => (op.matrix ? { ...op, targets: [...op.targets].reverse() } : op)), /matrix/],
  ["drops expPauli's controls", rewriting((op) => (op.word ? { ...op, controls: [] } : op)), /controls exp/],
  [
    "closes open controls",
    rewriting((op) => (op.controls ? { ...op, controls: op.controls.map(({ qubit }) => ({ qubit, value: 1 })) } : op)),
    /open control/,
  ],
  ["ignores the seed", altered({ sample: (c, request) => right.sample(c, { ...request, seed: 1 }) }), /another seed/],
  [
    "adds a shot",
    altered({ sample: (c, request) => right.sample(c, { ...request, shots: request.shots + 1 }) }),
    /single shot/,
  ],
  ["does not collapse", withState(() => ({ collapse() {} })), /branches of a reset/],
  [
    "reverses marginals",
    withState((real) => ({
      probabilities(qubits) {
        return real.probabilities.call(this, [...qubits].reverse());
      },
    })),
    /order asked/,
  ],
  [
    "conjugates amplitudes",
    withState((real) => ({
      amplitudes(start, count) {
        return real.amplitudes.call(this, start, count).map((part, n) => (n % 2 ? -part : part));
      },
    })),
    /amplitudes with their phases/,
  ],
  [
    "ignores noise",
    Object.assign(
      rewriting((op) => (op.channel ? [] : op)),
      { capabilities: { maxQubits: 12, feedback: true, noise: "sampled" } },
    ),
    /Pauli noise/,
  ],
  [
    "ignores readout errors",
    Object.assign(
      rewriting((op) => (op.readout ? { ...op, readout: undefined } : op)),
      { capabilities: { maxQubits: 12, feedback: true, noise: "sampled" } },
    ),
    /readout/,
  ],
  ["refuses everything", altered({ refusal: () => "is closed" }), /qubit 0 first/],
])("a backend that %s fails", async (_, backend, expected) => {
  expect(await failuresOf(backend)).toContainEqual(expect.stringMatching(expected));
});

test("a Clifford backend may refuse other gates, but not skip them", async () => {
  const isTilted = (op) => op.angles?.length > 0;
  const refusing = Object.assign(new Remote(), {
    refusal: (workload) =>
      workload.circuit.operations.some(isTilted) ? "is Clifford only" : new Remote().refusal(workload),
  });
  expect(await failuresOf(refusing, { gates: "clifford" })).toEqual([]);
  expect(await failuresOf(refusing)).not.toEqual([]);
  expect(
    await failuresOf(
      rewriting((op) => (isTilted(op) ? [] : op)),
      { gates: "clifford" },
    ),
  ).not.toEqual([]);
});

test("a failure says what was expected and what came", async () => {
  const [first] = backendConformance(rewriting((op) => (op.name === "x" ? [] : op)));
  await expect(first.run()).rejects.toThrow('Expected the count of "10" in 2000 shots to be 2000 ± 0, but got 0.');
});

test("a misspelt option is refused", () => {
  expect(() => backendConformance("statevector", { gate: "clifford" })).toThrow(failure("INVALID_OPTION", /gates/));
});
