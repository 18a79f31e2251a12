import { KetworkError } from "../../../extension/errors.js";
import { range } from "../../../math/integers.js";
import { type Circuit, checkedCircuit } from "../../circuit.js";
import type { Operation } from "../../operations.js";
import { type Budget, SMALL_STEP } from "../limits.js";
import type { Expression, Statement } from "../syntax/tree.js";
import { ControlFlow, type Machine } from "./control-flow.js";
import { Evaluator, rootOf } from "./evaluator.js";
import { atLine, counted, malformed, unsupported } from "./faults.js";
import { GateCalls } from "./gate-calls.js";
import type { Inputs } from "./inputs.js";
import { Memory } from "./memory.js";
import { Output } from "./output.js";
import { Scope, type Variable, type Wires } from "./scope.js";
import { known, toTruth } from "./values.js";

/** Runs a program's statements, and so builds its circuit. */
export class Interpreter implements Machine {
  readonly memory = new Memory();
  readonly evaluator: Evaluator;
  readonly output: Output;
  private readonly operations: Operation[] = [];
  private readonly globals = new Scope(Scope.builtIn());
  private readonly flow = new ControlFlow(this);
  private readonly gates = new GateCalls(this);

  constructor(
    readonly budget: Budget,
    private readonly inputs: Inputs,
  ) {
    this.evaluator = new Evaluator(this.memory, budget);
    this.output = new Output(this.operations, budget);
  }

  build(program: Iterable<Statement>): Circuit {
    this.run(program, this.globals);
    const { numQubits, numBits, registers } = this.memory;
    return checkedCircuit({ numQubits, numBits, registers, operations: this.operations });
  }

  run(block: Iterable<Statement>, scope: Scope): void {
    for (const statement of block) {
      if (this.output.live.length === 0) return;
      try {
        this.budget.spend(SMALL_STEP);
        this.execute(statement, scope);
      } catch (error) {
        throw atLine(error, statement.line);
      }
    }
  }

  private execute(statement: Statement, scope: Scope): void {
    switch (statement.kind) {
      case "call":
        this.gates.call(statement, scope);
        break;
      case "gate":
        this.gates.define(statement, this.requireGlobal(scope, "A gate"));
        break;
      case "qubits":
        this.declareQubits(statement, this.requireGlobal(scope, "A qubit"));
        break;
      case "bits":
        this.declareBits(statement, scope);
        break;
      case "variable":
        this.declareVariable(statement, scope);
        break;
      case "alias":
        this.declareAlias(statement, scope);
        break;
      case "assignment":
        this.assign(statement, scope);
        break;
      case "measure":
        this.measure(statement.source, statement.target, scope);
        break;
      case "reset":
      case "barrier":
      case "delay":
        this.actOnQubits(statement, scope);
        break;
      case "block":
        this.run(statement.body, new Scope(scope));
        break;
      case "if":
        this.flow.runIf(statement, scope);
        break;
      case "switch":
        this.flow.runSwitch(statement, scope);
        break;
      case "for":
        this.flow.runFor(statement, scope);
        break;
      case "while":
        this.flow.runWhile(statement, scope);
        break;
      case "jump":
        this.flow.jump(statement);
        break;
    }
  }

  private requireGlobal(scope: Scope, subject: string): Scope {
    if (scope !== this.globals) throw malformed(`${subject} must be declared outside every block.`);
    return scope;
  }

  private declareWires(name: string, wires: Wires, scope: Scope): void {
    scope.declare(name, wires);
    if (wires.kind === "bit" && scope === this.globals) this.memory.registers.push({ name, bits: wires.indices });
  }

  private declareAlias({ name, value }: Statement<"alias">, scope: Scope): void {
    const wires = this.evaluator.wires(value, scope);
    if (new Set(wires.indices).size < wires.indices.length) throw malformed(`"${name}" names one ${wires.kind} twice.`);
    this.declareWires(name, wires, scope);
  }

  private declareQubits({ name, width }: Statement<"qubits">, scope: Scope): void {
    this.declareWires(name, this.memory.allocate("qubit", this.evaluator.size(width, scope)), scope);
  }

  private declareBits({ name, width, value, measured }: Statement<"bits">, scope: Scope): void {
    this.declareWires(name, this.memory.allocate("bit", this.evaluator.size(width, scope)), scope);
    const target: Expression = { kind: "name", name };
    if (value) this.assignBits(target, value, scope);
    if (measured) this.measure(measured, target, scope);
  }

  private declareVariable({ name, type: syntax, role, value }: Statement<"variable">, scope: Scope): void {
    const type = this.evaluator.type(syntax, scope);
    const variable: Variable = { kind: "variable", type, isConstant: role !== "mutable", setAt: 0 };
    if (role === "input") {
      this.requireGlobal(scope, "An input");
      variable.value = this.inputs.take(name, type);
    }
    if (value) {
      const initial = this.evaluator.typed(value, type, scope);
      if (role === "mutable") this.memory.assign(variable, initial);
      else if (known(initial) === undefined) throw malformed(`The constant "${name}" cannot depend on a measurement.`);
      else variable.value = initial;
    }
    scope.declare(name, variable);
  }

  private assign({ target, value }: Statement<"assignment">, scope: Scope): void {
    const root = rootOf(target);
    const binding = root.kind === "name" ? scope.lookUp(root.name) : undefined;
    if (binding?.kind !== "variable") {
      this.assignBits(target, value, scope);
      return;
    }
    if (binding.isConstant) throw malformed("A constant, an input or a loop's variable cannot be assigned to.");
    if (target !== root) throw unsupported("Assigning to some bits of a variable is not supported. Assign all of it.");
    this.memory.assign(binding, this.evaluator.typed(value, binding.type, scope));
  }

  /** Only a measurement can change a circuit's bits, so all that can be done is to leave them at 0. */
  private assignBits(target: Expression, value: Expression, scope: Scope): void {
    const { indices } = this.evaluator.wires(target, scope, "bit");
    if (toTruth(this.evaluator.value(value, scope)) === false && !indices.some((bit) => this.memory.isMeasured(bit))) {
      return;
    }
    throw unsupported('Assigning to a "bit" is not supported, except from "measure". Use a "bool" or "uint" variable.');
  }

  private measure(source: Expression, target: Expression | undefined, scope: Scope): void {
    const qubits = this.evaluator.wires(source, scope, "qubit").indices;
    const bits = (target ? this.evaluator.wires(target, scope, "bit") : this.memory.allocate("bit", qubits.length))
      .indices;
    if (bits.length !== qubits.length) {
      throw malformed(`Cannot measure ${counted(qubits.length, "qubit")} into ${counted(bits.length, "bit")}.`);
    }
    for (const [index, qubit] of qubits.entries()) {
      this.output.emit({ kind: "measure", basis: "z", qubit, bit: bits[index] });
      this.memory.noteMeasurement(bits[index]);
    }
  }

  private actOnQubits({ kind, operands }: Statement<"reset" | "barrier" | "delay">, scope: Scope): void {
    const qubits = operands.flatMap((operand) => this.evaluator.wires(operand, scope, "qubit").indices);
    if (kind === "reset") {
      if (operands.length === 0) throw new KetworkError("INVALID_QUBIT", '"reset" needs a qubit.');
      for (const qubit of qubits) this.output.emit({ kind, qubit });
    } else if (kind === "barrier") {
      const targets = operands.length > 0 ? [...new Set(qubits)] : range(this.memory.numQubits);
      this.budget.spend(targets.length * SMALL_STEP);
      if (targets.length > 0) this.output.emit({ kind, targets });
    }
  }
}
