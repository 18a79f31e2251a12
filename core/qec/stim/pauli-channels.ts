import type { Channel } from "../../circuits/noise/channel.js";
import { stimGates } from "./gate-table.js";

/** From the narrowest to the most general, since the narrow ones have exact error models. */
const CHANNELS = ["X_ERROR", "Y_ERROR", "Z_ERROR", "DEPOLARIZE1", "DEPOLARIZE2", "PAULI_CHANNEL_1", "PAULI_CHANNEL_2"];

/** The instruction, without its targets, that equals a Pauli channel on one or two qubits. */
export function stimChannelOf({ paulis }: Channel): string | undefined {
  const errors = new Map(
    paulis?.filter(({ word }) => /[XYZ]/.test(word)).map(({ word, probability }) => [word, probability]),
  );
  if (paulis && errors.size === 0) return "I_ERROR";
  for (const name of paulis ? CHANNELS : []) {
    const gate = stimGates[name];
    if (gate.kind !== "noise" || ![...errors.keys()].every((word) => gate.paulis.includes(word))) continue;
    const chances = gate.paulis.map((word) => errors.get(word) ?? 0);
    if (gate.numArgs > 1) return `${name}(${chances.join(", ")})`;
    if (chances.every((chance) => chance === chances[0])) return `${name}(${Math.min(1, chances[0] * chances.length)})`;
  }
  return undefined;
}
