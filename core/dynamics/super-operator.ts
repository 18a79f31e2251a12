import { KetworkError, showValue } from "../extension/index.js";
import { complex, type Scalar } from "../math/complex.js";
import type { Operand, Operator, ScalarFunction } from "../operators/index.js";
import { toOperator } from "../operators/operator.js";

/** The map from ρ to `left` ρ `right`. */
export interface Sandwich {
  readonly left: Operator;
  readonly right: Operator;
}

export const IDENTITY = toOperator(1, "");
const MINUS_I = complex(0, -1);

/** For core's algorithms, and not part of the public class. */
export let sandwichesOf: (map: SuperOperator) => readonly Sandwich[];
export let fromSandwiches: (sandwiches: readonly Sandwich[]) => SuperOperator;
/** Whether it is known to take Hermitian matrices to Hermitian ones. */
export let keepsHermiticity: (map: SuperOperator) => boolean;

/** An immutable linear map on states: a sum of products from the left and from the right. */
export class SuperOperator {
  readonly #sandwiches: readonly Sandwich[];
  readonly #keepsHermiticity: boolean;

  static {
    sandwichesOf = (map) => map.#sandwiches;
    fromSandwiches = (sandwiches) => new SuperOperator(sandwiches);
    keepsHermiticity = (map) => map.#keepsHermiticity;
  }

  private constructor(sandwiches: readonly Sandwich[], keeps = false) {
    this.#sandwiches = sandwiches;
    this.#keepsHermiticity = keeps;
  }

  /** ρ to Aρ. It is the only kind that acts on a state vector. */
  static leftMultiply(operator: Operand): SuperOperator {
    return new SuperOperator([{ left: toOperator(operator, "leftMultiply"), right: IDENTITY }]);
  }

  /** ρ to ρA. */
  static rightMultiply(operator: Operand): SuperOperator {
    return new SuperOperator([{ left: IDENTITY, right: toOperator(operator, "rightMultiply") }]);
  }

  /** ρ to AρB. */
  static leftRightMultiply(left: Operand, right: Operand): SuperOperator {
    const [first, second] = [left, right].map((side) => toOperator(side, "leftRightMultiply"));
    return new SuperOperator([{ left: first, right: second }]);
  }

  /** ρ to -i (Hρ - ρH†) + Σ (LρL† - L†Lρ / 2 - ρL†L / 2). */
  static lindbladian(hamiltonian: Operand, collapseOperators: readonly Operator[] = []): SuperOperator {
    if (!Array.isArray(collapseOperators)) {
      const message = `lindbladian takes a list of collapse operators, but got ${showValue(collapseOperators)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const jumps = collapseOperators.map((jump) => toOperator(jump, "lindbladian"));
    const drift = driftOf(toOperator(hamiltonian, "lindbladian"), jumps);
    const sides = [
      { left: drift, right: IDENTITY },
      { left: IDENTITY, right: drift.dag() },
    ];
    return new SuperOperator([...sides, ...jumps.map((jump) => ({ left: jump, right: jump.dag() }))], true);
  }

  add(other: SuperOperator): SuperOperator {
    const keeps = checkSuperOperator(other, "add").#keepsHermiticity && this.#keepsHermiticity;
    return new SuperOperator([...this.#sandwiches, ...other.#sandwiches], keeps);
  }

  sub(other: SuperOperator): SuperOperator {
    return this.add(checkSuperOperator(other, "sub").mul(-1));
  }

  /** Scales this map, or composes it with `other`, which then acts first. */
  mul(other: SuperOperator | Scalar | ScalarFunction): SuperOperator {
    const first = other instanceof SuperOperator ? other : SuperOperator.leftMultiply(toOperator(other, "mul"));
    const products = this.#sandwiches.flatMap((outer) =>
      first.#sandwiches.map((inner) => ({ left: outer.left.mul(inner.left), right: inner.right.mul(outer.right) })),
    );
    return new SuperOperator(
      products,
      this.#keepsHermiticity && (typeof other === "number" || first.#keepsHermiticity),
    );
  }

  /** The adjoint under the inner product Tr(A†B). It moves observables as this map moves states. */
  dag(): SuperOperator {
    const adjoints = this.#sandwiches.map(({ left, right }) => ({ left: left.dag(), right: right.dag() }));
    return new SuperOperator(adjoints, this.#keepsHermiticity);
  }
}

function checkSuperOperator(value: SuperOperator, owner: string): SuperOperator {
  if (value instanceof SuperOperator) return value;
  throw new KetworkError("INVALID_ARGUMENT", `${owner} takes a SuperOperator, but got ${showValue(value)}.`);
}

/** -iH - Σ L†L / 2, which moves a state vector between jumps. */
export function driftOf(hamiltonian: Operator, jumps: readonly Operator[]): Operator {
  return jumps.reduce((sum, jump) => sum.add(jump.dag().mul(jump).mul(-0.5)), hamiltonian.mul(MINUS_I));
}
