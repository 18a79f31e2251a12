import { arityOf, type StimGate, stimGates } from "./gate-table.js";
import { encodeImages, noiseForms, opcodes, ProgramBuilder, pauliCode, type StabilizerProgram } from "./program.js";
import { blockOf, type StimBlock, type StimCircuit, type StimInstruction } from "./stim-circuit.js";
import { CLASSICAL_FLAGS, joinFactors, pauliTarget, simplifyProduct, splitProducts, targetFlags } from "./targets.js";

/** A sweep bit is 0, since no sweep data is given, and so what it controls is left out. */
function lowerClifford(builder: ProgramBuilder, gate: StimGate & { kind: "clifford" }, targets: Uint32Array): void {
  const opcode = arityOf(gate) === 1 ? opcodes.gate1 : opcodes.gate2;
  const detail = encodeImages(gate.images);
  let start = 0;
  for (let at = 0; gate.underBit && at < targets.length; at += 2) {
    if (!((targets[at] | targets[at + 1]) & CLASSICAL_FLAGS)) continue;
    if (at > start) builder.add(opcode, targets.subarray(start, at), [], detail);
    start = at + 2;
    const side = targets[at] & CLASSICAL_FLAGS ? 0 : 1;
    const [bit, other, letter] = [targets[at + side], targets[at + 1 - side], gate.underBit[side]];
    if (letter && bit & targetFlags.record && !(other & CLASSICAL_FLAGS)) {
      builder.add(opcodes.feedback, [bit, pauliTarget(letter, other)]);
    }
  }
  builder.add(opcode, targets.subarray(start), [], detail);
}

function lowerChannel(
  builder: ProgramBuilder,
  gate: StimGate & { kind: "noise" | "heralded" },
  { args, targets }: StimInstruction,
): void {
  const { paulis, arity } = gate;
  const chances = new Array<number>(4 ** arity).fill(0);
  paulis.forEach((pauli, index) => {
    chances[pauliCode(pauli)] = args.length === 1 ? args[0] / paulis.length : args[index];
  });
  if (gate.kind === "heralded") {
    builder.add(opcodes.heralded, targets, chances);
    return;
  }
  const sharedForm = paulis.length === 1 ? noiseForms.singlePauli : noiseForms.depolarizing;
  const form = args.length === 1 ? sharedForm : noiseForms.general;
  builder.add(arity === 1 ? opcodes.noise1 : opcodes.noise2, targets, chances.slice(1), form);
}

/** The targets of a measurement, a reset or a rotation, as Pauli products. */
function productsOf(gate: StimGate, targets: Uint32Array): ArrayLike<number> {
  // A padding bit is the measurement of the identity, or of its negative.
  if (gate.kind === "pad") return targets.map((bit) => bit * targetFlags.inverted);
  if ("basis" in gate) {
    const letter = pauliTarget(gate.basis, 0);
    const join = arityOf(gate) === 2 ? targetFlags.joined : 0;
    return targets.map((target, at) => target | letter | (at % 2 === 0 ? join : 0));
  }
  const sign = gate.kind === "rotate" && gate.isInverse ? targetFlags.inverted : 0;
  return splitProducts(targets).flatMap(([first, ...rest]) => {
    return joinFactors(simplifyProduct([first ^ sign, ...rest]) ?? []);
  });
}

function lowerInstruction(builder: ProgramBuilder, instruction: StimInstruction): void {
  const { args, targets } = instruction;
  const gate = stimGates[instruction.name];
  switch (gate.kind) {
    case "detector":
      builder.add(opcodes.detector, targets, args);
      break;
    case "clifford":
      lowerClifford(builder, gate, targets);
      break;
    case "noise":
    case "heralded":
      lowerChannel(builder, gate, instruction);
      break;
    case "measure":
    case "measure-product":
    case "pad":
      builder.add(opcodes.measure, productsOf(gate, targets), [args[0] ?? 0]);
      break;
    case "measure-reset":
      builder.add(opcodes.measureReset, productsOf(gate, targets), [args[0] ?? 0]);
      break;
    case "reset":
    case "rotate":
      builder.add(opcodes[gate.kind], productsOf(gate, targets));
      break;
    case "correlated":
      builder.add(opcodes.correlated, targets, args, Number(gate.isElse));
      break;
    case "observable":
      builder.add(opcodes.observable, targets, [], args[0]);
      break;
    case "shift-coords":
      builder.add(opcodes.shiftCoordinates, [], args);
      break;
    case "idle-noise":
    case "qubit-coords":
    case "tick":
      break;
  }
}

function lowerBlock(builder: ProgramBuilder, block: StimBlock): void {
  for (const statement of block) {
    builder.origin = statement;
    if ("body" in statement) {
      builder.add(opcodes.repeat, [], [statement.count]);
      lowerBlock(builder, statement.body);
      builder.add(opcodes.end, []);
    } else {
      lowerInstruction(builder, statement);
    }
  }
}

export function lowerStim(circuit: StimCircuit): StabilizerProgram {
  const builder = new ProgramBuilder();
  lowerBlock(builder, blockOf(circuit));
  return builder.build();
}
