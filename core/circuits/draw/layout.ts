import type { Circuit } from "../circuit.js";
import { BitNotation, piFraction, uniqueNames } from "../notation.js";
import type { IfOperation, Operation, ReversibleOperation, WhileOperation } from "../operations.js";

export type Glyph = "box" | "readout" | "control" | "open-control" | "target" | "swap" | "barrier";

/** What stands on one wire. Only a box or a readout has a label. */
export interface Mark {
  readonly qubit: number;
  readonly glyph: Glyph;
  readonly label?: string;
}

/** One operation. A line joins its marks from `top` to `bottom`, unless it is a barrier. */
export interface Figure {
  readonly marks: readonly Mark[];
  readonly top: number;
  readonly bottom: number;
  readonly isJoined: boolean;
}

/** Figures that do not overlap. A column with a caption stands alone; a divider opens or closes a block. */
export interface Column {
  readonly figures: Figure[];
  readonly caption?: string;
  readonly isDivider?: boolean;
}

/** Puts each operation in the first column that is free across its wires. */
export function layOut(circuit: Circuit): Column[] {
  const layout = new Layout(circuit);
  layout.addAll(circuit.operations);
  return layout.columns;
}

function shortAngle(angle: number): string {
  return piFraction(angle, "π", "") ?? String(Number(angle.toPrecision(4)));
}

function titleOf(operation: ReversibleOperation): string {
  if (operation.kind === "unitary") return operation.name;
  if (operation.kind === "exp-pauli") return `exp(${shortAngle(operation.angle)} i${operation.word})`;
  if (operation.kind === "excitation") return `excite(${shortAngle(operation.angle)} ${operation.word})`;
  const { name, angles } = operation;
  return angles.length > 0 ? `${name}(${angles.map(shortAngle).join(", ")})` : name;
}

/** Where the order of the targets matters, each box says which one it is. */
function boxes(title: string, targets: readonly number[], isOrdered: boolean): Mark[] {
  const isNumbered = isOrdered && targets.length > 1;
  return targets.map((qubit, index) => ({ qubit, glyph: "box", label: isNumbered ? `${title}:${index}` : title }));
}

function marksOf(operation: ReversibleOperation): Mark[] {
  const { targets } = operation;
  const controls = operation.controls.map(
    ({ qubit, value }): Mark => ({ qubit, glyph: value ? "control" : "open-control" }),
  );
  const name = operation.kind === "gate" ? operation.name : undefined;
  if (name === "swap") return controls.concat(targets.map((qubit) => ({ qubit, glyph: "swap" })));
  if (name === "x" && controls.length > 0) return [...controls, { qubit: targets[0], glyph: "target" }];
  return controls.concat(boxes(titleOf(operation), targets, name === undefined));
}

function figureOf(marks: readonly Mark[]): Figure {
  const top = marks.reduce((least, { qubit }) => Math.min(least, qubit), marks[0].qubit);
  const bottom = marks.reduce((most, { qubit }) => Math.max(most, qubit), top);
  return { marks, top, bottom, isJoined: marks[0].glyph !== "barrier" };
}

class Layout {
  readonly columns: Column[] = [];
  private readonly bits: BitNotation;
  /** The first free column on each qubit's wire, and for each classical bit. */
  private readonly freeOnQubit: Uint32Array;
  private readonly freeOnBit: Uint32Array;
  /** Nothing may move left of the last caption. */
  private floor = 0;

  constructor(circuit: Circuit) {
    this.bits = new BitNotation(circuit, uniqueNames());
    this.freeOnQubit = new Uint32Array(circuit.numQubits);
    this.freeOnBit = new Uint32Array(circuit.numBits);
  }

  addAll(operations: readonly Operation[]): void {
    for (const operation of operations) this.add(operation);
  }

  private add(operation: Operation): void {
    switch (operation.kind) {
      case "if":
      case "while":
        this.addBlock(operation);
        break;
      case "measure": {
        const { qubit, basis, bit, readout } = operation;
        const label = `m${basis} ${readout ? "~" : ""}→ ${this.bits.bit(bit)}`;
        this.freeOnBit[bit] = this.place([{ qubit, glyph: "readout", label }], this.freeOnBit[bit]);
        break;
      }
      case "reset":
        this.place([{ qubit: operation.qubit, glyph: "readout", label: "reset" }]);
        break;
      case "barrier":
        this.place(operation.targets.map((qubit) => ({ qubit, glyph: "barrier" })));
        break;
      case "channel":
        this.place(boxes(`~${operation.channel.name}`, operation.targets, true));
        break;
      case "initialize":
        this.place(boxes("initialize", operation.targets, true));
        break;
      default: {
        const marks = marksOf(operation);
        if (operation.targets.length > 0) this.place(marks);
        else this.addAlone({ figures: marks.length > 0 ? [figureOf(marks)] : [], caption: titleOf(operation) });
      }
    }
  }

  private addBlock(operation: IfOperation | WhileOperation): void {
    const divide = (caption: string) => this.addAlone({ figures: [], caption, isDivider: true });
    divide(`${operation.kind} ${this.bits.condition(operation.condition)}`);
    this.addAll(operation.body);
    if (operation.kind === "if" && operation.otherwise.length > 0) {
      divide("else");
      this.addAll(operation.otherwise);
    }
    divide("end");
  }

  private addAlone(column: Column): void {
    this.floor = this.columns.push(column);
  }

  /** Returns the column after the one that it used. */
  private place(marks: readonly Mark[], earliest = 0): number {
    if (marks.length === 0) return earliest;
    const figure = figureOf(marks);
    const spanned = this.freeOnQubit.subarray(figure.top, figure.bottom + 1);
    const index = spanned.reduce((latest, free) => Math.max(latest, free), Math.max(earliest, this.floor));
    this.columns[index] ??= { figures: [] };
    this.columns[index].figures.push(figure);
    spanned.fill(index + 1);
    return index + 1;
  }
}

/** Breaks columns into rows no wider than `room`, with at least one column in each. */
export function wrap(columns: readonly Column[], widthOf: (column: Column) => number, room: number): Column[][] {
  const rows: Column[][] = [[]];
  let used = 0;
  for (const column of columns) {
    const width = widthOf(column);
    if (used > 0 && used + width > room) {
      rows.push([]);
      used = 0;
    }
    rows[rows.length - 1].push(column);
    used += width;
  }
  return rows;
}
