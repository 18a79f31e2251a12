import { z } from "zod";
import { NoiseModel } from "../../circuits/noise/noise-model.js";
import { stepUnderModel } from "./model-noise.js";

/** The probabilities of circuit-level noise; each is 0 unless given. */
export interface NoiseRates {
  /** Depolarizes each data qubit at the start of each round. */
  readonly data?: number;
  /** Depolarizes after each one-qubit gate. */
  readonly gate1?: number;
  /** Depolarizes the pair after each two-qubit gate. */
  readonly gate2?: number;
  /** Flips the qubit before each measurement. */
  readonly measure?: number;
  /** Flips the qubit after each reset. */
  readonly reset?: number;
}

/** A number sets all five rates. */
export type MemoryNoise = number | NoiseRates | NoiseModel;

const rate = z.number().min(0).max(1);
const optionalRate = rate.optional();
const ratesSchema = z.strictObject({
  data: optionalRate,
  gate1: optionalRate,
  gate2: optionalRate,
  measure: optionalRate,
  reset: optionalRate,
});

export const memoryNoiseOption = z.union([rate, z.instanceof(NoiseModel), ratesSchema], {
  error: "expected a probability, a NoiseModel, or { data, gate1, gate2, measure, reset }",
});

/** The operations of a memory circuit, by their names in Stim's format. "ROUND" is the start of a round. */
export type MemoryStep = "ROUND" | "H" | "X" | "Y" | "Z" | "CX" | "CY" | "CZ" | "R" | "RX" | "M" | "MX" | "MR";

/** Gives the lines of a step on some qubits, with its noise. */
export type NoisyStep = (step: MemoryStep, qubits: readonly number[]) => string[];

export function noisyStepOf(noise: MemoryNoise = 0): NoisyStep {
  if (noise instanceof NoiseModel) return (step, qubits) => stepUnderModel(noise, step, qubits);
  const rateOf = (name: keyof NoiseRates): number => (typeof noise === "number" ? noise : (noise[name] ?? 0));
  return (step, qubits) => {
    const targets = qubits.join(" ");
    const channel = (name: string, kind: keyof NoiseRates): string[] =>
      rateOf(kind) > 0 ? [`${name}(${rateOf(kind)}) ${targets}`] : [];
    if (step === "ROUND") return channel("DEPOLARIZE1", "data");
    const line = `${step} ${targets}`;
    const [measures, resets] = [step.startsWith("M"), step.includes("R")];
    if (!measures && !resets) {
      return [line, ...(step.startsWith("C") ? channel("DEPOLARIZE2", "gate2") : channel("DEPOLARIZE1", "gate1"))];
    }
    const flip = step.endsWith("X") ? "Z_ERROR" : "X_ERROR";
    return [...(measures ? channel(flip, "measure") : []), line, ...(resets ? channel(flip, "reset") : [])];
  };
}
