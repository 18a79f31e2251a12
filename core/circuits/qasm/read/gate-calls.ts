import { KetworkError } from "../../../extension/errors.js";
import { didYouMean } from "../../../extension/names.js";
import { markEndOfCall, standsForCall } from "../../noise/defined-calls.js";
import type { Operation } from "../../operations.js";
import { limits, overLimit, SMALL_STEP } from "../limits.js";
import type { Block, Statement } from "../syntax/tree.js";
import type { Machine } from "./control-flow.js";
import { atLine, counted, malformed, unsupported } from "./faults.js";
import { type Callable, library } from "./library.js";
import { type AppliedModifier, applyModifiers } from "./modifiers.js";
import { preferLibrary } from "./redefinition.js";
import { constant, Scope, type Wires } from "./scope.js";

/** Defines gates, and expands each call down to the gates of the table. */
export class GateCalls {
  private readonly defined = new Map<string, Callable>();
  /** A call in a definition means the gate as it was at that point, which also rules out recursion. */
  private readonly bound = new Map<Statement<"call">, Callable>();

  constructor(private readonly machine: Machine) {}

  define(definition: Statement<"gate">, scope: Scope): void {
    const { name, angles, qubits, body } = definition;
    if (this.defined.has(name)) throw malformed(`The gate "${name}" is already defined. Choose another name.`);
    if (new Set([...angles, ...qubits]).size < angles.length + qubits.length) {
      throw malformed(`Two parameters of the gate "${name}" have the same name.`);
    }
    const { cost, depth } = this.bind(body ?? []);
    if (depth >= limits.nesting) throw overLimit("The nesting of gate definitions", limits.nesting);
    const own: Callable = {
      numAngles: angles.length,
      numQubits: qubits.length,
      cost: cost + 1,
      depth: depth + 1,
      expand: (values, targets) => this.expandBody(definition, scope, values, targets),
    };
    const standard = library.get(name);
    if (standard?.numAngles !== own.numAngles || standard.numQubits !== own.numQubits) this.defined.set(name, own);
    else this.defined.set(name, body ? preferLibrary(own, standard, this.machine.budget) : standard);
  }

  call(statement: Statement<"call">, scope: Scope): void {
    const { evaluator, budget, output } = this.machine;
    const { name } = statement;
    const callee = this.bound.get(statement) ?? this.find(statement);
    const angles = statement.angles.map((angle) => evaluator.real(angle, scope));
    const modifiers = this.evaluateModifiers(statement, scope);
    const numControls = modifiers.reduce((total, modifier) => total + modifier.numControls, 0);
    const operands = statement.operands.map((operand) => evaluator.wires(operand, scope, "qubit"));
    // `gphase` may name the qubits that it stands on; they make no difference.
    if (name === "gphase") operands.length = Math.min(operands.length, numControls + callee.numQubits);
    requireCount(name, "qubit", numControls + callee.numQubits, operands.length);

    const repeats = broadcastWidth(name, operands);
    budget.require(repeats * callee.cost);
    for (let turn = 0; turn < repeats; turn++) {
      budget.spend((1 + operands.length) * SMALL_STEP);
      const qubits = operands.map(({ indices, isRegister }) => indices[isRegister ? turn : 0]);
      requireDistinct(name, qubits);
      let operations = callee.expand(angles, qubits.slice(numControls));
      if (modifiers.length > 0) operations = applyModifiers(operations, modifiers, qubits, budget);
      for (const operation of operations) output.emit(operation);
    }
  }

  private find({ name, angles }: Statement<"call">): Callable {
    const callee = this.defined.get(name) ?? library.get(name);
    if (!callee) {
      const hint = didYouMean(name, [...library.keys(), ...this.defined.keys()]);
      throw malformed(`The gate "${name}" is not defined.${hint || " Define it before this line."}`);
    }
    requireCount(name, "angle", callee.numAngles, angles.length);
    return callee;
  }

  /** Finds the gates that a body calls, and what the body costs at the least. */
  private bind(body: Block): { cost: number; depth: number } {
    const total = { cost: 0, depth: 0 };
    for (const statement of body) {
      try {
        const { cost, depth } = this.bindStatement(statement);
        total.cost += cost;
        total.depth = Math.max(total.depth, depth);
      } catch (error) {
        throw atLine(error, statement.line);
      }
    }
    return total;
  }

  private bindStatement(statement: Statement): { cost: number; depth: number } {
    if (statement.kind === "call") {
      const callee = this.find(statement);
      this.bound.set(statement, callee);
      return callee;
    }
    if (statement.kind === "for" || statement.kind === "block") {
      return { cost: 1, depth: this.bind(statement.body).depth + 1 };
    }
    // A reset is against the standard here, but that is how Qiskit writes `initialize`.
    if (["barrier", "delay", "reset"].includes(statement.kind)) return { cost: 1, depth: 0 };
    throw malformed(`A gate's body may hold only gates, barriers and "for" loops.`);
  }

  private expandBody(
    definition: Statement<"gate">,
    outer: Scope,
    angles: readonly number[],
    qubits: readonly number[],
  ): Operation[] {
    const { name, body } = definition;
    if (!body) throw unsupported(`The gate "${name}" is opaque, so it cannot be simulated. Give it a body.`);
    const scope = new Scope(outer, true);
    for (const [index, angle] of definition.angles.entries()) scope.declare(angle, constant(angles[index]));
    for (const [index, qubit] of definition.qubits.entries()) {
      scope.declare(qubit, { kind: "qubit", indices: [qubits[index]], isRegister: false });
    }
    const operations = this.machine.output.collect(() => this.machine.run(body, scope));
    let last = operations.findLast((operation) => operation.kind !== "barrier" || standsForCall(operation));
    if (!last) {
      last = { kind: "barrier", targets: qubits };
      operations.push(last);
    }
    markEndOfCall(last, { name, qubits });
    return operations;
  }

  private evaluateModifiers({ modifiers }: Statement<"call">, scope: Scope): AppliedModifier[] {
    const { evaluator } = this.machine;
    return modifiers.map(({ name, argument }) => {
      if (name === "inv" || name === "pow") {
        return { name, numControls: 0, exponent: argument ? evaluator.real(argument, scope) : -1 };
      }
      const numControls = argument ? evaluator.integer(argument, scope) : 1;
      if (numControls < 1) throw malformed(`"${name}" needs at least 1 qubit, not ${numControls}.`);
      return { name, numControls, exponent: 1 };
    });
  }
}

function requireCount(name: string, noun: string, wanted: number, given: number): void {
  if (given !== wanted) throw malformed(`"${name}" takes ${counted(wanted, noun)} here, but got ${given}.`);
}

function requireDistinct(name: string, qubits: readonly number[]): void {
  const isDistinct =
    qubits.length === 2 ? qubits[0] !== qubits[1] : qubits.length < 2 || new Set(qubits).size === qubits.length;
  if (!isDistinct) throw new KetworkError("INVALID_QUBIT", `"${name}" is given the same qubit twice.`);
}

/** A gate on registers is applied once for each position in them. */
function broadcastWidth(name: string, operands: readonly Wires[]): number {
  let width: number | undefined;
  for (const { isRegister, indices } of operands) {
    if (!isRegister) continue;
    if (width !== undefined && width !== indices.length) {
      throw malformed(
        `"${name}" is given registers of ${width} and ${indices.length} qubits. They must be equally long.`,
      );
    }
    width = indices.length;
  }
  return width ?? 1;
}
