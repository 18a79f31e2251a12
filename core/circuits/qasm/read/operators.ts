import { counted, malformed, unsupported } from "./faults.js";
import { add, and, bitwise, equal, less, multiply, not, or, shift, subtract, type Word, xor } from "./logic.js";
import {
  bitLength,
  DEFAULT_WIDTH,
  isWord,
  known,
  requireIntegerWidth,
  toBits,
  toInteger,
  toNumeric,
  toTruth,
  type Value,
} from "./values.js";

type Table<Operand, Result> = Readonly<Record<string, ((left: Operand, right: Operand) => Result) | undefined>>;

export const floatOperators: Table<number, number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
};

const integerOperators: Table<bigint, Value> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "**": (a, b) => (b < 0n ? Number(a) ** Number(b) : integerPower(a, b)),
  "<<": (a, b) => a << BigInt(shiftCount(b)),
  ">>": (a, b) => a >> BigInt(shiftCount(b)),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

const comparisons: Table<number | bigint, boolean> = {
  "==": (a, b) => a <= b && a >= b,
  "!=": (a, b) => a < b || a > b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** These keep the width of bits even where every bit is known. */
const bitOperators: Table<Word, Word> = {
  "&": (a, b) => bitwise(a, b, and),
  "|": (a, b) => bitwise(a, b, or),
  "^": (a, b) => bitwise(a, b, xor),
  "<<": (a, b) => shift(a, shiftCount(b)),
  ">>": (a, b) => shift(a, -shiftCount(b)),
};

const measuredOperators: Table<Word, Word> = {
  ...bitOperators,
  "==": (a, b) => [equal(a, b)],
  "!=": (a, b) => [not(equal(a, b))],
  "<": (a, b) => [less(a, b)],
  "<=": (a, b) => [not(less(b, a))],
  ">": (a, b) => [less(b, a)],
  ">=": (a, b) => [not(less(a, b))],
  "+": (a, b) => add(promoted(a), promoted(b)),
  "-": (a, b) => subtract(a, b),
  "*": (a, b) => multiply(promoted(a), promoted(b)),
};

/** A lone measured bit counts as an `int`, so that `c[0] + c[1]` can be 2. */
function promoted(word: Word): Word {
  if (word.length !== 1 || known(word) !== undefined) return word;
  return [...word, ...new Array<boolean>(DEFAULT_WIDTH - 1).fill(false)];
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw malformed("This divides by zero.");
  return value;
}

function shiftCount(value: Value): number {
  const count = Number(toInteger(value));
  if (count < 0) throw malformed(`Cannot shift by ${count} bits.`);
  requireIntegerWidth(count);
  return count;
}

function integerPower(base: bigint, exponent: bigint): bigint {
  requireIntegerWidth(Math.max(bitLength(exponent), (bitLength(base) - 1) * Number(exponent)));
  return base ** exponent;
}

export function applyUnary(operator: string, operand: Value): Value {
  if (operator === "!") return [not(toTruth(operand))];
  if (operator === "~") return isWord(operand) ? operand.map(not) : ~toInteger(operand);
  return operator === "-" ? -toNumeric(operand) : operand;
}

export function applyBinary(operator: string, left: Value, right: Value): Value {
  if (operator === "&&") return [and(toTruth(left), toTruth(right))];
  if (operator === "||") return [or(toTruth(left), toTruth(right))];
  const [a, b] = [known(left), known(right)];
  if (a === undefined || b === undefined || (isWord(left) && operator in bitOperators)) {
    const apply = measuredOperators[operator];
    if (!apply) throw unsupported(`The operator "${operator}" is not supported on measured bits.`);
    return apply(toBits(left), toBits(right));
  }
  const compare = comparisons[operator];
  if (compare) return [compare(a, b)];
  const result =
    typeof a === "bigint" && typeof b === "bigint"
      ? integerOperators[operator]?.(a, b)
      : floatOperators[operator]?.(Number(a), Number(b));
  if (result === undefined) throw malformed(`The operator "${operator}" does not apply to ${a} and ${b}.`);
  if (typeof result === "bigint") requireIntegerWidth(bitLength(result));
  return result;
}

const { abs, acos, asin, atan, ceil, cos, exp, floor, log, sign, sin, sqrt, tan } = Math;

export const floatFunctions: ReadonlyMap<string, (argument: number) => number> = new Map([
  ...Object.entries({ abs, acos, asin, atan, cos, exp, floor, log, sign, sin, sqrt, tan }),
  ...Object.entries({ arccos: acos, arcsin: asin, arctan: atan, ceiling: ceil, ln: log }),
]);

/** The functions that are another spelling of an operator. */
const operatorFunctions: ReadonlyMap<string, string> = new Map([
  ["pow", "**"],
  ["mod", "%"],
]);

export function applyFunction(name: string, parameters: readonly Value[]): Value {
  const operator = operatorFunctions.get(name);
  const apply = floatFunctions.get(name);
  if (!operator && !apply && name !== "popcount") throw unsupported(`The function "${name}" is not supported.`);
  const wanted = operator ? 2 : 1;
  if (parameters.length !== wanted) {
    throw malformed(`"${name}" takes ${counted(wanted, "argument")}, but got ${parameters.length}.`);
  }
  if (operator) return applyBinary(operator, parameters[0], parameters[1]);
  if (apply) return apply(Number(toNumeric(parameters[0])));
  return toBits(parameters[0]).reduce<Value>((count, bit) => applyBinary("+", count, [bit]), 0n);
}
