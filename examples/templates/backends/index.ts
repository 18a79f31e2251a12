import { backends, Circuit, type Operation } from "ketwork";
import { Backend, definePlugin, type Outcomes, Random, type SampleRequest, z } from "ketwork/plugin";

const options = z.object({
  maxQubits: z.int().min(1).max(10).default(8).describe("Wider programs are refused."),
});

declare module "ketwork" {
  interface BackendOptions {
    "my-plugin": z.input<typeof options>;
  }
}

/**
 * A backend that only samples, as a device does. Ketwork refuses whatever is beyond its `capabilities`. A remote one
 * writes `sampleAsync` in place of `sample`, and a simulator adds `createState`.
 */
class MyPlugin extends Backend {
  readonly capabilities;

  constructor({ maxQubits }: z.output<typeof options>) {
    super();
    this.capabilities = { maxQubits, feedback: false };
  }

  override sample(circuit: Circuit, { shots, seed }: SampleRequest): Outcomes {
    const tally = draw(chancesOf(circuit), shots, new Random(seed));
    const measurements = circuit.operations.filter((operation) => operation.kind === "measure");
    const width = Math.ceil(circuit.numBits / 8);
    const rows = new Uint8Array(width * tally.size);
    for (const [row, outcome] of [...tally.keys()].entries()) {
      const bits = new Map(measurements.map(({ qubit, bit }) => [bit, (outcome >> qubit) & 1]));
      for (const [bit, value] of bits) rows[row * width + (bit >> 3)] |= value << (bit & 7);
    }
    return { numBits: circuit.numBits, rows, counts: Float64Array.from(tally.values()) };
  }
}

/** The gates after which a measurement in each basis is one in Z. */
const TURNS = { x: ["h"], y: ["sdg", "h"], z: [] } as const;

/** The chance of each value of the qubits, qubit 0 the least significant. */
function chancesOf({ numQubits, operations }: Circuit): number[] {
  const bases = new Map(operations.flatMap((step) => (step.kind === "measure" ? [[step.qubit, step.basis]] : [])));
  const turns = [...bases].flatMap(([qubit, basis]) =>
    TURNS[basis].map((name): Operation => ({ kind: "gate", name, angles: [], targets: [qubit], controls: [] })),
  );
  const gates = operations.filter((operation) => operation.kind !== "measure");
  const unitary = new Circuit({ numQubits, operations: [...gates, ...turns] }).unitary();
  return Array.from({ length: 2 ** numQubits }, (_, row) => {
    const { re, im } = unitary.at([row, 0]);
    return re ** 2 + im ** 2;
  });
}

function draw(chances: readonly number[], shots: number, random: Random): Map<number, number> {
  const tally = new Map<number, number>();
  let shotsLeft = shots;
  for (const [outcome, chance] of chances.entries()) {
    const chanceLeft = chances.slice(outcome).reduce((sum, later) => sum + later);
    const count = chance > 0 ? random.binomial(shotsLeft, chance / chanceLeft) : 0;
    if (count > 0) tally.set(outcome, count);
    shotsLeft -= count;
  }
  return tally;
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    backends.provide("my-plugin", {
      summary: "Samples small circuits from their unitary.",
      options,
      create: (settings) => new MyPlugin(settings),
    }),
  ],
});
