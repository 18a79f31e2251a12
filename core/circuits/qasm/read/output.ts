import type { Condition, Operation } from "../../operations.js";
import { type Budget, limits, overLimit, SMALL_STEP } from "../limits.js";

/** A list that is still being added to. */
export interface Sink {
  readonly operations: Operation[];
  /** How many conditions lie around it. */
  readonly depth: number;
  /** The cost of an operation here: how often the list occurs, as one `if` may be placed in several lists. */
  readonly cost: number;
}

/**
 * Where operations go. That is one list, until a `break` or `continue` depends on a measurement: a circuit has no
 * jumps, so what follows then goes into each branch that did not jump. After a jump that all shots take, it is none.
 */
export class Output {
  live: readonly Sink[];

  constructor(
    operations: Operation[],
    private readonly budget: Budget,
  ) {
    this.live = [{ operations, depth: 0, cost: 1 }];
  }

  emit(operation: Operation): void {
    for (const sink of this.live) {
      this.budget.spend(sink.cost);
      sink.operations.push(operation);
    }
  }

  /** Emits an `if`, and returns the sinks of its two branches. */
  emitIf(condition: Condition): [Sink, Sink] {
    const [body, otherwise] = [this.innerSink(), this.innerSink()];
    this.emit({ kind: "if", condition, body: body.operations, otherwise: otherwise.operations });
    return [body, otherwise];
  }

  innerSink(): Sink {
    const depth = this.live.reduce((deepest, sink) => Math.max(deepest, sink.depth), 0) + 1;
    if (depth > limits.nesting) throw overLimit("The nesting of conditions on measured bits", limits.nesting);
    return { operations: [], depth, cost: this.live.reduce((total, sink) => total + sink.cost, 0) };
  }

  /** Returns what `build` emits, and places it nowhere. Passing it on is cheap, as it is paid for where it lands. */
  collect(build: () => void): Operation[] {
    const operations: Operation[] = [];
    this.into({ operations, depth: 0, cost: SMALL_STEP }, build);
    return operations;
  }

  /** Runs `build` with operations going to `sink`, and returns where those after it would go. */
  into(sink: Sink, build: () => void): readonly Sink[] {
    const outer = this.live;
    this.live = [sink];
    build();
    const inner = this.live;
    this.live = outer;
    return inner;
  }
}
