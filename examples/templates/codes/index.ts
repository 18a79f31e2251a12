import { definePlugin, z } from "ketwork/plugin";
import { Code, codes } from "ketwork/qec";

const options = z.object({
  distance: z.int().min(2).max(25).default(3).describe("The number of blocks, and of qubits in each."),
});

declare module "ketwork/qec" {
  interface CodeOptions {
    "my-plugin": z.input<typeof options>;
  }
}

/** The stabilizers are enough: `Code` works out the logical operators and a schedule. */
function createCode({ distance }: z.output<typeof options>): Code {
  const qubits = [...Array(distance ** 2).keys()];
  const rowOn = (first: number, count: number) =>
    qubits.map((qubit) => Number(qubit >= first && qubit < first + count));
  return new Code({
    parityZ: qubits.filter((qubit) => (qubit + 1) % distance !== 0).map((qubit) => rowOn(qubit, 2)),
    parityX: Array.from({ length: distance - 1 }, (_, block) => rowOn(block * distance, 2 * distance)),
    distance,
  });
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [codes.provide("my-plugin", { summary: "Shor's code, at any distance.", options, create: createCode })],
});
