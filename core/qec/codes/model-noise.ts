import { Channel } from "../../circuits/noise/channel.js";
import type { NoiseModel } from "../../circuits/noise/noise-model.js";
import { KetworkError } from "../../extension/errors.js";
import { stimChannelOf } from "../stim/pauli-channels.js";

/** Steps of a memory circuit that are several operations of a kernel. */
const PARTS: Readonly<Record<string, readonly string[]>> = {
  ROUND: [],
  RX: ["R", "H"],
  MX: ["H", "M"],
  MR: ["M", "R"],
};
const KERNEL_NAMES: Readonly<Record<string, string>> = { M: "measure", R: "reset" };

function refuse(problem: string): never {
  throw new KetworkError(
    "UNSUPPORTED",
    `A memory circuit takes Pauli channels and symmetric readout errors, but ${problem}.`,
  );
}

function linesOf(model: NoiseModel, name: string, qubits: readonly number[]): string[] {
  const channels: string[] = [];
  let misread = 0;
  for (const noise of model.channelsFor(KERNEL_NAMES[name] ?? name.toLowerCase(), qubits)) {
    if (noise instanceof Channel) channels.push(stimChannelOf(noise) ?? refuse(`${noise.name} is not one`));
    else if (noise.zeroAsOne === noise.oneAsZero) misread += noise.zeroAsOne * (1 - 2 * misread);
    else refuse("this readout error favours one result");
  }
  const heads = name === "M" ? [...channels, misread > 0 ? `M(${misread})` : name] : [name, ...channels];
  return heads.map((head) => `${head} ${qubits.join(" ")}`);
}

/** The lines of a step of a memory circuit, with the channels that a noise model puts on its operations. */
export function stepUnderModel(model: NoiseModel, step: string, qubits: readonly number[]): string[] {
  const arity = step.startsWith("C") ? 2 : 1;
  const groups = Array.from({ length: qubits.length / arity }, (_, index) =>
    qubits.slice(index * arity, (index + 1) * arity),
  );
  return (PARTS[step] ?? [step]).flatMap((name) => groups.flatMap((group) => linesOf(model, name, group)));
}
