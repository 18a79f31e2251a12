import { expect, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { encodeGates } from "../../../native/statevector/encode.js";
import { Recoder } from "../../../native/statevector/recoder.js";
import { randomExcitation, range } from "../../support/random-ansatz.js";
import { gate } from "../../support/reference-backend.js";

const changes = {
  angle: (rotation) => ({ ...rotation, angle: rotation.angle + 1 }),
  word: (rotation) => ({ ...rotation, word: rotation.word.replace(/^./, (bit) => String(1 - bit)) }),
  targets: (rotation) => ({ ...rotation, targets: rotation.targets.map((qubit) => qubit + 8) }),
  controls: (rotation) => ({ ...rotation, controls: [...rotation.controls, { qubit: 7, value: 0 }] }),
  kind: () => gate("h", [2]),
};

test.each(Object.keys(changes))("a recoder follows angles, and a change of %s among them", (name) => {
  const random = new Random(name.length);
  const recoder = new Recoder();
  const pauli = { kind: "exp-pauli", angle: 0, word: "XZ", targets: [4, 1], controls: [{ qubit: 0, value: 1 }] };
  let operations = [gate("x", [1]), ...range(6).map(() => randomExcitation(random, 6)), pauli];
  for (const round of range(7)) {
    operations = operations.map((old) => ("angle" in old ? { ...old, angle: random.normal() } : old));
    if (round === 3) operations[2] = changes[name](operations[2]);
    expect([...recoder.encode(operations)]).toEqual([...encodeGates(operations)]);
  }
});

test("a recoder sees a gate's angle that was changed in place", () => {
  const recoder = new Recoder();
  const operations = [gate("rx", [0], [0.1])];
  recoder.encode(operations);
  operations[0].angles[0] = 0.2;
  expect([...recoder.encode(operations)]).toEqual([...encodeGates(operations)]);
});
