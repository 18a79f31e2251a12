import { KetworkError, showValue } from "../../extension/errors.js";
import { escapeTag } from "../tags.js";
import { formatTarget, targetFlags } from "./targets.js";

interface Statement {
  /** Empty if there is none. */
  readonly tag: string;
  readonly line: number;
}

export interface StimInstruction extends Statement {
  /** A key of the gate table. */
  readonly name: string;
  readonly args: readonly number[];
  readonly targets: Uint32Array;
}

export interface StimLoop extends Statement {
  readonly count: number;
  readonly body: StimBlock;
}

export type StimBlock = readonly (StimInstruction | StimLoop)[];

export interface StimCounts {
  numQubits: number;
  numMeasurements: number;
  numDetectors: number;
  numObservables: number;
}

const blocks = new WeakMap<StimCircuit, StimBlock>();

/** A noisy stabilizer circuit with detectors and observables. `parseStim` and `memoryCircuit` make one. */
export class StimCircuit {
  readonly numQubits: number;
  /** With the loops unrolled. */
  readonly numMeasurements: number;
  readonly numDetectors: number;
  readonly numObservables: number;

  /** @internal */
  constructor(block: StimBlock, counts: StimCounts) {
    blocks.set(this, block);
    this.numQubits = counts.numQubits;
    this.numMeasurements = counts.numMeasurements;
    this.numDetectors = counts.numDetectors;
    this.numObservables = counts.numObservables;
    Object.freeze(this);
  }

  /** In Stim's format. Every number reads back exactly. */
  toString(): string {
    return formatBlock(blockOf(this), "");
  }
}

export function blockOf(circuit: StimCircuit): StimBlock {
  const block = blocks.get(circuit);
  if (block) return block;
  const message = `Expected a circuit from parseStim or memoryCircuit, but got ${showValue(circuit)}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

function formatBlock(block: StimBlock, indent: string): string {
  const lines = block.map((statement) => {
    const tag = statement.tag === "" ? "" : `[${escapeTag(statement.tag)}]`;
    if ("body" in statement) {
      return `${indent}REPEAT${tag} ${statement.count} {\n${formatBlock(statement.body, `${indent}    `)}${indent}}\n`;
    }
    const args = statement.args.length === 0 ? "" : `(${statement.args.join(", ")})`;
    return `${indent}${statement.name}${tag}${args}${formatTargets(statement.targets)}\n`;
  });
  return lines.join("");
}

function formatTargets(targets: Uint32Array): string {
  let text = "";
  let separator = " ";
  for (const target of targets) {
    text += separator + formatTarget(target);
    separator = target & targetFlags.joined ? "*" : " ";
  }
  return text;
}
