import { type Channel, channels, NoiseModel, observeAsync, ReadoutError, sampleAsync } from "../../circuits/index.js";
import { op } from "../../operators/index.js";
import { assertClose, assertCountsFollow, type Distribution } from "../assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "../check.js";
import { programOf } from "./cases.js";
import type { Feature, Subject } from "./subject.js";

/** Without noise it gives |11>. */
const flipBoth = () =>
  programOf(2, (k, q) => {
    k.x(q[0]);
    k.cx(q[0], q[1]);
  });

/** A backend that does not claim noise may refuse it, but never ignore it. */
export function noiseChecks({ call, shots, tolerance, has }: Subject): ConformanceCheck[] {
  const checkIf = (...needs: Feature[]) => (has(...needs) ? check : checkOrRefusal);
  const draws = (gate: string, channel: Channel | ReadoutError, chances: Distribution) => async () => {
    const noise = new NoiseModel().add(gate, channel);
    assertCountsFollow((await sampleAsync(flipBoth(), { ...call, shots, noise })).toJSON(), chances, shots);
  };
  const damping = channels.amplitudeDamping(0.3);
  return [
    checkIf("noise")("applies Pauli noise", draws("x", channels.bitFlip(0.2), { "00": 0.2, 11: 0.8 })),
    checkIf("noise")(
      "depolarizes two qubits",
      draws("cx", channels.depolarizing2(0.75), { "00": 0.2, "01": 0.2, 10: 0.2, 11: 0.4 }),
    ),
    checkIf("noise", "non-clifford")("damps amplitudes", draws("x", damping, { "00": 0.3, 11: 0.7 })),
    checkIf("noise", "non-clifford")(
      "makes lopsided readout errors",
      draws("measure", new ReadoutError(0.1, 0.4), { "00": 0.16, "01": 0.24, 10: 0.24, 11: 0.36 }),
    ),
    checkIf("exact-noise")("gives exact expectations under noise", async () => {
      const noise = new NoiseModel().add("x", damping);
      const { expectation } = await observeAsync(flipBoth(), op`Z1`, { ...call, noise });
      assertClose(expectation, -0.4, tolerance, "Z1 after damping");
    }),
  ];
}
