import { type Budget, limits, overLimit } from "../limits.js";
import type { Block, Selection, Statement } from "../syntax/tree.js";
import type { Evaluator } from "./evaluator.js";
import { malformed, unsupported } from "./faults.js";
import { or, type Truth } from "./logic.js";
import type { Memory } from "./memory.js";
import { applyBinary } from "./operators.js";
import type { Output, Sink } from "./output.js";
import { constant, Scope } from "./scope.js";
import { isWord, toTruth, type Value } from "./values.js";

/** What the parts of the reader share. */
export interface Machine {
  readonly budget: Budget;
  readonly memory: Memory;
  readonly evaluator: Evaluator;
  readonly output: Output;
  run(block: Block, scope: Scope): void;
}

/** The branches that have left the present turn of a loop, by how they left. */
interface Jumps {
  readonly break: Sink[];
  readonly continue: Sink[];
}

/** Unrolls whatever is known as the program is read, and leaves an `if` or a `while` where a measurement decides. */
export class ControlFlow {
  private jumps?: Jumps;

  constructor(private readonly machine: Machine) {}

  runIf({ condition, body, otherwise }: Statement<"if">, scope: Scope): void {
    const { evaluator } = this.machine;
    this.branch(toTruth(evaluator.value(condition, scope)), this.later(body, scope), this.later(otherwise, scope));
  }

  runSwitch({ subject, cases, otherwise }: Statement<"switch">, scope: Scope): void {
    const { evaluator } = this.machine;
    const value = evaluator.value(subject, scope);
    const tests = cases.map(({ values }) =>
      values.map((label) => toTruth(applyBinary("==", value, evaluator.value(label, scope)))).reduce(or, false),
    );
    const reachable = cases.map(({ body }, index) => ({ body, test: tests[index] })).filter(({ test }) => test);
    if (reachable.length > limits.nesting) throw overLimit("The number of cases in a switch", limits.nesting);
    const runAll = reachable.reduceRight(
      (rest, { body, test }) =>
        () =>
          this.branch(test, this.later(body, scope), rest),
      this.later(otherwise, scope),
    );
    runAll();
  }

  runFor({ name, values, body }: Statement<"for">, scope: Scope): void {
    const { output, memory } = this.machine;
    const entry = output.live;
    let firstBreak: number | undefined;
    for (const value of this.loopValues(values, scope, evidentSteps(body))) {
      const inner = new Scope(scope);
      inner.declare(name, constant(value));
      const mark = memory.mark();
      if (this.turn(body, inner)) firstBreak ??= mark;
      if (output.live.length === 0) break;
    }
    if (firstBreak !== undefined) memory.forgetAssignmentsSince(firstBreak);
    output.live = entry;
  }

  runWhile(loop: Statement<"while">, scope: Scope): void {
    const { output, evaluator } = this.machine;
    const entry = output.live;
    while (output.live.length > 0) {
      const test = toTruth(evaluator.value(loop.condition, scope));
      if (test !== true) {
        if (test) this.emitWhile(loop, scope);
        break;
      }
      if (this.turn(loop.body, scope)) throw breakInWhile();
    }
    output.live = entry;
  }

  jump({ keyword }: Statement<"jump">): void {
    if (!this.jumps) throw malformed(`"${keyword}" must be inside a loop.`);
    const { output } = this.machine;
    for (const sink of output.live) this.jumps[keyword].push(sink);
    output.live = [];
  }

  private later(block: Block, scope: Scope): () => void {
    return () => this.machine.run(block, new Scope(scope));
  }

  private branch(test: Truth, body: () => void, otherwise: () => void): void {
    if (typeof test === "boolean") {
      (test ? body : otherwise)();
      return;
    }
    const { output, memory } = this.machine;
    const sinks = output.emitIf(test);
    const ends = [body, otherwise].flatMap((build, side) => {
      const mark = memory.mark();
      const end = output.into(sinks[side], build);
      memory.forgetAssignmentsSince(mark);
      return end;
    });
    if (ends.length !== 2 || ends[0] !== sinks[0] || ends[1] !== sinks[1]) output.live = ends;
  }

  /** Runs a loop's body once, and returns whether a measurement decides that it is the last turn. */
  private turn(body: Block, scope: Scope): boolean {
    const { output, memory, budget } = this.machine;
    const [entry, outerJumps, mark] = [output.live, this.jumps, memory.mark()];
    const jumps: Jumps = { break: [], continue: [] };
    budget.spend(1);
    this.jumps = jumps;
    this.machine.run(body, new Scope(scope));
    this.jumps = outerJumps;

    const areSomeShots = (sinks: Sink[]) => sinks.some((sink, index) => sink !== entry[index]);
    if (areSomeShots(jumps.continue)) memory.forgetAssignmentsSince(mark);
    output.live = jumps.break.length === 0 ? entry : [...output.live, ...jumps.continue];
    return areSomeShots(jumps.break);
  }

  /**
   * One list of operations must serve every turn. So the body is read twice: the first pass spoils each variable that
   * a turn changes, and the second refuses any use of one.
   */
  private emitWhile({ condition, body }: Statement<"while">, scope: Scope): void {
    const { output, memory, evaluator } = this.machine;
    const readBody = () => {
      const [sink, mark] = [output.innerSink(), memory.mark()];
      output.into(sink, () => {
        if (this.turn(body, scope) || output.live.length === 0) throw breakInWhile();
      });
      memory.forgetAssignmentsSince(mark);
      return sink.operations;
    };
    const { numBits } = memory;
    readBody();
    memory.numBits = numBits;
    const test = toTruth(evaluator.value(condition, scope));
    if (typeof test !== "boolean") output.emit({ kind: "while", condition: test, body: readBody() });
  }

  private loopValues(values: Selection, scope: Scope, stepsPerTurn: number): Value[] {
    const { evaluator, budget } = this.machine;
    if (values.kind === "set") return values.items.map((item) => evaluator.value(item, scope));
    if (values.kind === "range") {
      const integers = evaluator.range(values, scope);
      budget.require(integers.length * (1 + stepsPerTurn));
      return integers.map(BigInt);
    }
    const word = evaluator.value(values, scope);
    if (!isWord(word) || word.some((bit) => typeof bit !== "boolean")) {
      throw unsupported('A "for" runs over a range such as [0:3], a set such as {1, 4}, or constant bits.');
    }
    return word.map((bit) => [bit]);
  }
}

/** The steps that a block shows on its face, so that loops within loops are refused before they are unrolled. */
function evidentSteps(block: Block): number {
  return block.reduce((total, statement) => {
    if (statement.kind !== "for" || statement.values.kind !== "range") return total + 1;
    const { start, step, end } = statement.values;
    if (step || start?.kind !== "integer" || end?.kind !== "integer") return total + 1;
    return total + Math.max(0, end.value - start.value + 1) * (1 + evidentSteps(statement.body));
  }, 0);
}

function breakInWhile(): Error {
  return unsupported('A "break" that depends on a measurement is not supported in a "while". Put it in the condition.');
}
