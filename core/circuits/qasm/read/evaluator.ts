import { KetworkError } from "../../../extension/errors.js";
import { type Budget, limits, overLimit, SMALL_STEP } from "../limits.js";
import type { Expression, Range, Selection, TypeSyntax } from "../syntax/tree.js";
import { counted, malformed } from "./faults.js";
import { measuredBit, toWord } from "./logic.js";
import type { Memory } from "./memory.js";
import { applyBinary, applyFunction, applyUnary, floatFunctions, floatOperators } from "./operators.js";
import type { Scope, Wires } from "./scope.js";
import { convert, isWord, requireIntegerWidth, type Type, toInteger, toNumeric, type Value } from "./values.js";

type Indexing = Extract<Expression, { kind: "index" }>;

/** The width at which the bits of a plain `int` are indexed. */
const INDEXED_WIDTH = 64;

export function rootOf(expression: Expression): Expression {
  let root = expression;
  while (root.kind === "index") root = root.base;
  return root;
}

function nameOf(expression: Expression): string {
  const root = rootOf(expression);
  return root.kind === "name" ? `"${root.name}"` : "this expression";
}

/** Works out expressions: as values, as angles, or as the wires that they name. */
export class Evaluator {
  private depth = 0;

  constructor(
    private readonly memory: Memory,
    private readonly budget: Budget,
  ) {}

  value(expression: Expression, scope: Scope): Value {
    this.enter();
    const value = this.computeValue(expression, scope);
    if (isWord(value)) this.budget.spend(value.length * SMALL_STEP);
    this.depth--;
    return value;
  }

  /** Arithmetic in floating point throughout, so that `pow(1/2)` and `rx(3/4 * pi)` mean what they say. */
  real(expression: Expression, scope: Scope): number {
    const value = this.float(expression, scope);
    if (!Number.isFinite(value)) throw malformed(`An expression comes to ${value}; it must be a finite number.`);
    return value;
  }

  integer(expression: Expression, scope: Scope): number {
    return expression.kind === "integer" ? expression.value : Number(toInteger(this.value(expression, scope)));
  }

  size(expression: Expression | undefined, scope: Scope): number | undefined {
    const size = expression && this.integer(expression, scope);
    if (size !== undefined && size < 0) throw malformed(`A size cannot be ${size}.`);
    return size;
  }

  type({ name, width }: TypeSyntax, scope: Scope): Type {
    const size = this.size(width, scope);
    requireIntegerWidth(size ?? 0);
    return { name, width: size };
  }

  typed(expression: Expression, type: Type, scope: Scope): Value {
    if (type.name === "float" || type.name === "angle") return this.real(expression, scope);
    this.budget.spend((type.width ?? 0) * SMALL_STEP);
    return convert(this.value(expression, scope), type);
  }

  wires(expression: Expression, scope: Scope, kind?: Wires["kind"]): Wires {
    const wires = this.findWires(expression, scope);
    if (kind && wires.kind !== kind) {
      throw malformed(`Expected ${kind}s, but ${nameOf(expression)} holds ${wires.kind}s.`);
    }
    this.budget.spend(wires.indices.length * SMALL_STEP);
    return wires;
  }

  /** The integers of a range. Given the `length` of a register, its ends may be left out or count from the back. */
  range(range: Range, scope: Scope, length?: number): number[] {
    const step = range.step ? this.integer(range.step, scope) : 1;
    if (step === 0) throw malformed("The step of a range cannot be 0.");
    const [start, end] = [range.start, range.end].map((bound, side) => {
      if (!bound && length === undefined) throw malformed("The range of a loop needs both its ends.");
      const value = bound ? this.integer(bound, scope) : step > 0 === (side === 0) ? 0 : -1;
      return value < 0 ? value + (length ?? 0) : value;
    });
    const count = Math.max(0, Math.floor((end - start) / step) + 1);
    this.budget.require(count);
    if (![start, step, end].every(Number.isSafeInteger)) {
      throw overLimit("A number in a range", Number.MAX_SAFE_INTEGER);
    }
    this.budget.spend(count * SMALL_STEP);
    return Array.from({ length: count }, (_, index) => start + index * step);
  }

  private enter(): void {
    if (++this.depth > limits.expressionDepth) throw overLimit("The depth of an expression", limits.expressionDepth);
    this.budget.spend(SMALL_STEP);
  }

  private float(expression: Expression, scope: Scope): number {
    this.enter();
    const value = this.computeFloat(expression, scope);
    this.depth--;
    return value;
  }

  private computeFloat(expression: Expression, scope: Scope): number {
    if (expression.kind === "float" || expression.kind === "integer") return expression.value;
    if (expression.kind === "unary" && expression.operator === "-") return -this.float(expression.operand, scope);
    if (expression.kind === "binary") {
      if (expression.operator === "^") throw malformed('In OpenQASM 3 "^" is exclusive or. Write a power as "**".');
      const apply = floatOperators[expression.operator];
      if (apply) return apply(this.float(expression.left, scope), this.float(expression.right, scope));
    }
    if (expression.kind === "call" && expression.name !== "popcount") {
      const parameters = expression.parameters.map((parameter) => this.float(parameter, scope));
      return Number(applyFunction(expression.name, parameters));
    }
    return Number(toNumeric(this.computeValue(expression, scope)));
  }

  private computeValue(expression: Expression, scope: Scope): Value {
    switch (expression.kind) {
      case "float":
        return expression.value;
      case "integer":
        this.budget.spend(expression.digits.length * SMALL_STEP);
        return BigInt(expression.digits);
      case "bit-string":
        return [...expression.digits].reverse().map((digit) => digit === "1");
      case "name": {
        const binding = scope.lookUp(expression.name);
        if (binding.kind === "variable") return this.memory.read(expression.name, binding);
        return this.wires(expression, scope, "bit").indices.map(measuredBit);
      }
      case "index":
        return this.indexedValue(expression, scope);
      case "set":
        throw malformed("A set in braces is not a value.");
      case "unary":
        return applyUnary(expression.operator, this.value(expression.operand, scope));
      case "binary":
        return applyBinary(
          expression.operator,
          this.value(expression.left, scope),
          this.value(expression.right, scope),
        );
      case "cast":
        return this.typed(expression.operand, this.type(expression.type, scope), scope);
      case "call": {
        const evaluate = floatFunctions.has(expression.name) ? this.float : this.value;
        const parameters = expression.parameters.map((parameter) => evaluate.call(this, parameter, scope));
        return applyFunction(expression.name, parameters);
      }
    }
  }

  private indexedValue(expression: Indexing, scope: Scope): Value {
    const root = rootOf(expression);
    if (root.kind === "name" && scope.lookUp(root.name).kind !== "variable") {
      return this.wires(expression, scope, "bit").indices.map(measuredBit);
    }
    const base = this.value(expression.base, scope);
    return this.select(isWord(base) ? base : toWord(toInteger(base), INDEXED_WIDTH), expression, scope, "bit");
  }

  private findWires(expression: Expression, scope: Scope): Wires {
    if (expression.kind === "name") {
      if (expression.name.startsWith("$")) return this.memory.physicalQubit(Number(expression.name.slice(1)));
      const binding = scope.lookUp(expression.name);
      if (binding.kind !== "variable") return binding;
    }
    this.enter();
    const wires = expression.kind === "index" ? this.selectWires(expression, scope) : this.joinWires(expression, scope);
    this.depth--;
    return wires;
  }

  private selectWires(expression: Indexing, scope: Scope): Wires {
    const { kind, indices } = this.findWires(expression.base, scope);
    const isRegister = expression.selection.kind === "range" || expression.selection.kind === "set";
    return { kind, indices: this.select(indices, expression, scope, kind), isRegister };
  }

  private joinWires(expression: Expression, scope: Scope): Wires {
    const isJoin = expression.kind === "binary" && expression.operator === "++";
    const parts = isJoin ? [expression.left, expression.right] : expression.kind === "set" ? expression.items : [];
    if (parts.length === 0) throw malformed(`Expected qubits or bits, but ${nameOf(expression)} is a value.`);
    const first = this.wires(parts[0], scope);
    const rest = parts.slice(1).flatMap((part) => this.wires(part, scope, first.kind).indices);
    return { kind: first.kind, indices: first.indices.concat(rest), isRegister: true };
  }

  private select<Item>(items: readonly Item[], indexing: Indexing, scope: Scope, noun: Wires["kind"]): Item[] {
    const { base, selection } = indexing;
    return this.positions(selection, items.length, scope).map((position) => {
      const item = selection.kind === "range" ? items[position] : items.at(position);
      if (item !== undefined) return item;
      const size = counted(items.length, noun);
      const message = `Index ${position} is out of range: ${nameOf(base)} has ${size}, counted from 0.`;
      throw new KetworkError(noun === "qubit" ? "INVALID_QUBIT" : "PARSE_ERROR", message);
    });
  }

  private positions(selection: Selection, length: number, scope: Scope): number[] {
    if (selection.kind === "range") return this.range(selection, scope, length);
    if (selection.kind === "set") return selection.items.map((item) => this.integer(item, scope));
    return [this.integer(selection, scope)];
  }
}
