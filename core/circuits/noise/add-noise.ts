import { qubitsOf } from "../analysis.js";
import { type Circuit, checkedCircuit } from "../circuit.js";
import { operationName } from "../operation-name.js";
import type { Operation } from "../operations.js";
import { Channel, type ReadoutError } from "./channel.js";
import { callsEndingWith } from "./defined-calls.js";
import { canonicalName } from "./gate-names.js";
import { noisyMeasurement } from "./measurement.js";

/** The part of a `NoiseModel` that says where its channels go. */
export interface NoiseRules {
  channelsFor(gate: string, qubits: readonly number[]): readonly (Channel | ReadoutError)[];
}

function pushChannels(noisy: Operation[], rules: NoiseRules, gate: string, targets: readonly number[]): void {
  for (const channel of rules.channelsFor(gate, targets)) {
    if (channel instanceof Channel) noisy.push({ kind: "channel", channel, targets });
  }
}

export function addNoise(operations: readonly Operation[], rules: NoiseRules | undefined): readonly Operation[] {
  if (!rules) return operations;
  const noisy: Operation[] = [];
  for (const operation of operations) {
    if (operation.kind === "if") {
      noisy.push({
        ...operation,
        body: addNoise(operation.body, rules),
        otherwise: addNoise(operation.otherwise, rules),
      });
    } else if (operation.kind === "while") {
      noisy.push({ ...operation, body: addNoise(operation.body, rules) });
    } else if (operation.kind === "measure") {
      const { before, measurement } = noisyMeasurement(operation, rules.channelsFor("measure", [operation.qubit]));
      noisy.push(...before, measurement);
    } else {
      const name = operationName(operation);
      noisy.push(operation);
      if ("controls" in operation || operation.kind === "reset") pushChannels(noisy, rules, name, qubitsOf(operation));
      for (const call of callsEndingWith(operation)) {
        // A definition that only repeats the built-in gate is that gate, and has had its noise.
        const isItself = canonicalName(call.name) === name && call.qubits.length === qubitsOf(operation).length;
        if (!isItself) pushChannels(noisy, rules, call.name, call.qubits);
      }
    }
  }
  return noisy;
}

export function noisyCircuit(circuit: Circuit, rules: NoiseRules | undefined): Circuit {
  return rules ? checkedCircuit({ ...circuit, operations: addNoise(circuit.operations, rules) }) : circuit;
}
