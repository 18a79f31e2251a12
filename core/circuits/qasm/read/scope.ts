import { malformed } from "./faults.js";
import type { Type, Value } from "./values.js";

/** Qubits or classical bits by their numbers in the circuit. A register is broadcast over; a single wire is not. */
export interface Wires {
  readonly kind: "qubit" | "bit";
  readonly indices: readonly number[];
  readonly isRegister: boolean;
}

export interface Variable {
  readonly kind: "variable";
  readonly type: Type;
  readonly isConstant: boolean;
  /** Missing before the first assignment, and after one that only some shots make. */
  value?: Value;
  /** How many measurements had been read when `value` was set. */
  setAt: number;
}

export type Binding = Wires | Variable;

export function constant(value: Value): Variable {
  return { kind: "variable", type: { name: "float" }, isConstant: true, value, setAt: 0 };
}

export class Scope {
  private bindings?: Map<string, Binding>;

  /** `isGate` hides the qubits, bits and variables of the scopes around it, as a gate's body must not see them. */
  constructor(
    private readonly parent?: Scope,
    private readonly isGate = false,
  ) {}

  static builtIn(): Scope {
    const scope = new Scope();
    const { PI, E } = Math;
    const values = { pi: PI, π: PI, tau: 2 * PI, τ: 2 * PI, euler: E, ℇ: E, true: [true], false: [false] };
    for (const [name, value] of Object.entries(values)) scope.declare(name, constant(value));
    return scope;
  }

  declare(name: string, binding: Binding): void {
    this.bindings ??= new Map();
    if (this.bindings.has(name)) throw malformed(`"${name}" is already declared. Choose another name.`);
    this.bindings.set(name, binding);
  }

  lookUp(name: string): Binding {
    let insideGate = false;
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const binding = scope.bindings?.get(name);
      if (binding && insideGate && !(binding.kind === "variable" && binding.isConstant)) {
        throw malformed(`A gate's body cannot use "${name}". Pass it to the gate.`);
      }
      if (binding) return binding;
      insideGate ||= scope.isGate;
    }
    throw malformed(`"${name}" is not declared. Declare it before this line.`);
  }
}
