import { KetworkError, showValue } from "../../extension/errors.js";
import { HeapWatch } from "../../extension/heap-watch.js";
import { isIndex } from "../../math/integers.js";
import { checkOperands, checkOperation } from "../check-operation.js";
import { type Circuit, checkedCircuit, MAX_WIRES } from "../circuit.js";
import type { ReadoutError } from "../noise/channel.js";
import { operationName } from "../operation-name.js";
import type { BarrierOperation, MeasureOperation, Operation, ReversibleOperation } from "../operations.js";

/** Gives the value of a measured bit, or undefined to stop the kernel there. */
export type BitReader = (bit: number, trace: Trace) => number | undefined;

/** What `k.control` and `k.adjoint` may hold. */
export type BlockOperation = ReversibleOperation | BarrierOperation;

/** Thrown through a kernel to stop it. It is made once, because a stack trace costs more than most kernels do. */
const SUSPENSION = new KetworkError(
  "INTERNAL",
  "k.measure stopped the kernel, which will be called again when the outcome is known. Do not catch this.",
);

/** What one call of a kernel has recorded. Each operation is checked as it comes, so an error points at its line. */
export class Trace<Result = unknown> {
  numQubits = 0;
  numBits = 0;
  readonly operations: Operation[] = [];
  /** How many operations there were at the last `k.measure`. */
  numSettled = 0;
  /** What the kernel returned, unless it was suspended. */
  result?: Result;
  readonly #readBit: BitReader;
  readonly #heap = new HeapWatch("The kernel's circuit");
  #registers?: Map<string, number[]>;
  #openBlocks = 0;
  #isOver = false;
  /** What `k.measure` threw. It is thrown again, so that a kernel that catches it gets no further. */
  #interruption?: { readonly thrown: unknown };

  constructor(readBit: BitReader) {
    this.#readBit = readBit;
  }

  /** Whether the kernel was stopped at a `k.measure`. */
  get isSuspended(): boolean {
    return this.#interruption?.thrown === SUSPENSION;
  }

  record(kernel: () => Result): void {
    try {
      this.result = kernel();
    } catch (error) {
      if (!this.#interruption) throw error;
    } finally {
      this.#isOver = true;
    }
    if (this.#interruption && !this.isSuspended) throw this.#interruption.thrown;
  }

  toCircuit(): Circuit {
    const registers = this.#registers ? Array.from(this.#registers, ([name, bits]) => ({ name, bits })) : [];
    return checkedCircuit({ numQubits: this.numQubits, numBits: this.numBits, registers, operations: this.operations });
  }

  allocate(count: number): number[] {
    this.#checkRunning();
    if (!isIndex(count, MAX_WIRES - this.numQubits + 1)) {
      const message = `k.qubits takes a whole number, up to ${MAX_WIRES} in all, but got ${showValue(count)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const qubits: number[] = [];
    while (qubits.length < count) qubits.push(this.numQubits++);
    return qubits;
  }

  add(operation: Operation): void {
    this.#checkRunning();
    checkOperation(operation, this);
    if (this.#openBlocks > 0 && !("controls" in operation) && operation.kind !== "barrier") {
      const message = `${operationName(operation)} is not reversible, so it cannot stand in k.control or k.adjoint.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    this.operations.push(operation);
    this.#heap.count();
  }

  /** Measures into a new bit, which it returns. */
  measure(
    basis: MeasureOperation["basis"],
    qubit: number,
    register: string | undefined,
    readout?: ReadoutError,
  ): number {
    if (register !== undefined && (typeof register !== "string" || register === "")) {
      const cure = "To measure several qubits, pass them as one array.";
      const message = `A register's name must be a string, but got ${showValue(register)}. ${cure}`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const bit = this.numBits++;
    try {
      this.add(
        readout === undefined
          ? { kind: "measure", basis, qubit, bit }
          : { kind: "measure", basis, qubit, bit, readout },
      );
    } catch (error) {
      this.numBits--;
      throw error;
    }
    if (register !== undefined) this.#bitsOf(register).push(bit);
    return bit;
  }

  read(bit: number): boolean {
    this.numSettled = this.operations.length;
    try {
      const value = this.#readBit(bit, this);
      if (value === undefined) throw SUSPENSION;
      return value === 1;
    } catch (thrown) {
      this.#interruption = { thrown };
      throw thrown;
    }
  }

  /** Runs `body`, and records what `rewrite` makes of its operations in their place. */
  rewriteBlock(body: () => void, rewrite: (operations: BlockOperation[]) => BlockOperation[]): void {
    const start = this.operations.length;
    let block: BlockOperation[];
    this.#openBlocks++;
    try {
      body();
    } finally {
      this.#openBlocks--;
      block = this.operations.splice(start) as BlockOperation[];
    }
    for (const operation of rewrite(block)) {
      if (operation.kind !== "barrier") checkOperands(operation, this.numQubits);
      this.operations.push(operation);
    }
  }

  #bitsOf(register: string): number[] {
    this.#registers ??= new Map();
    const bits = this.#registers.get(register) ?? [];
    this.#registers.set(register, bits);
    return bits;
  }

  #checkRunning(): void {
    if (this.#interruption) throw this.#interruption.thrown;
    if (this.#isOver) {
      throw new KetworkError("INVALID_ARGUMENT", "`k` was used after its kernel returned. A kernel is synchronous.");
    }
  }
}
