/** A run of elements in an executor's memory. `start` is set once all instructions are known. */
export interface Region {
  readonly size: number;
  start: number;
}

/** One slice of a tensor. It leaves out sliced modes and those of extent 1, and has no mode twice. */
export interface View {
  readonly region: Region;
  /** The slowest first. */
  readonly modes: readonly number[];
  readonly strides: readonly number[];
  readonly size: number;
  /** For each sliced mode of the tensor, which digit of a slice's number it is, and its stride. */
  readonly shifts: readonly (readonly [digit: number, stride: number])[];
}

/** The target is the product of the two, summed over the modes that it lacks. With no `right` it is a copy. */
export interface Instruction {
  readonly left: View;
  readonly right?: View;
  readonly target: View;
  readonly accumulates: boolean;
}

/** Instructions that run when constant operands have changed, on every run, and for every slice. */
export type Stages = readonly [constant: Instruction[], shared: Instruction[], sliced: Instruction[]];

function strideOf(view: View | undefined, mode: number): number {
  return view?.strides[view.modes.indexOf(mode)] ?? 0;
}

export function modesOf({ left, right, target }: Instruction): number[] {
  return [...new Set(left.modes.concat(right?.modes ?? [], target.modes))];
}

function writeInstruction(code: number[], instruction: Instruction, extents: readonly number[]): void {
  const { left, right, target, accumulates } = instruction;
  const modes = modesOf(instruction);
  code.push(right ? 0 : 1, accumulates ? 1 : 0, modes.length);
  for (const mode of modes) {
    code.push(extents[mode], strideOf(left, mode), strideOf(right, mode), strideOf(target, mode));
  }
  for (const view of [left, right, target]) {
    code.push(view?.region.start ?? 0, view?.shifts.length ?? 0);
    for (const [digit, stride] of view?.shifts ?? []) code.push(digit, stride);
  }
}

/** What native/tensornet/contraction/program.cpp reads. Every list is its length and then its members. */
export function writeCode(
  stages: Stages,
  results: Region,
  extents: readonly number[],
  sliced: readonly number[],
): Float64Array {
  const code = [results.start, results.size, sliced.length, ...sliced.map((mode) => extents[mode])];
  for (const stage of stages) {
    code.push(stage.length);
    for (const instruction of stage) writeInstruction(code, instruction, extents);
  }
  return new Float64Array(code);
}
