// The bare matrix product has no entry point, so this suite runs on the sources.
import { linearAlgebraEngines, Random, Tensor } from "../../core/math/index.js";
import { contract } from "../../registry/entries/tensornet.js";
import { type Measurement, type Row, timed, within } from "../frame/row.js";
import { range } from "../inputs/random.js";

type Operand = Tensor<"real" | "complex">;

/** A tensor that takes in the others one by one. Every mode has the same extent. */
interface Stem {
  readonly kind: "real" | "complex";
  readonly precision: "single" | "double";
  readonly extent: number;
  readonly rank: number;
  /** How many of its modes each step sums over, and replaces with new ones. */
  readonly width: number;
  readonly steps: number;
}

interface Problem {
  readonly inputs: number[][];
  readonly output: number[];
  readonly operands: Operand[];
}

/**
 * The summed modes are drawn at random and every operand's modes are shuffled, so no step is a plain matrix product.
 */
function problemOf({ kind, precision, extent, rank, width, steps }: Stem): Problem {
  const random = new Random(rank);
  let open = range(rank);
  const inputs = [[...open]];
  for (const step of range(steps)) {
    const added = range(width).map((n) => rank + step * width + n);
    random.shuffle(open);
    inputs.push(random.shuffle([...open.slice(0, width), ...added]));
    open = [...open.slice(width), ...added];
  }
  const operands = inputs.map((modes) => {
    const tensor = Tensor[kind](Array(modes.length).fill(extent), undefined, { precision });
    const scale = Math.sqrt(12 / (extent ** width * (kind === "complex" ? 2 : 1)));
    for (let n = 0; n < tensor.data.length; n++) tensor.data[n] = (random.uniform() - 0.5) * scale;
    return tensor;
  });
  return { inputs, output: random.shuffle(open), operands };
}

async function alongPath({ inputs, output, operands }: Problem): Promise<Measurement<number>> {
  // The result so far is last in the list, and the next operand first.
  const path = inputs.slice(1).map((_, step) => (step === 0 ? [0, 1] : [0, inputs.length - 1 - step]));
  const run = async () => (await contract({ inputs, output }, operands, { path, device: "cpu" })).data[0];
  await run();
  return timed(run);
}

/** The same steps, of which only the products are timed: their operands are laid out as matrices beforehand. */
async function byBareProducts({ inputs, operands }: Problem): Promise<Measurement<number>> {
  const engine = linearAlgebraEngines.get("auto");
  const asMatrix = async (tensor: Operand, modes: number[], rows: number[], columns: number[]) => {
    const [extent] = tensor.shape;
    const permuted = await contract({ inputs: [modes], output: [...rows, ...columns] }, [tensor]);
    return permuted.reshape([extent ** rows.length, extent ** columns.length]);
  };
  let [stem, modes, seconds] = [operands[0], inputs[0], 0];
  for (const step of range(inputs.length).slice(1)) {
    const own = inputs[step];
    const [summed, added] = [own.filter((mode) => modes.includes(mode)), own.filter((mode) => !modes.includes(mode))];
    const kept = modes.filter((mode) => !own.includes(mode));
    const [left, right] = [
      await asMatrix(operands[step], own, added, summed),
      await asMatrix(stem, modes, summed, kept),
    ];
    if (step === 1) engine.multiply(left, right);
    const product = await timed(() => engine.multiply(left, right));
    [stem, modes, seconds] = [product.value.reshape(stem.shape), [...added, ...kept], seconds + product.seconds];
  }
  return { seconds, value: stem.data[0] };
}

function row(name: string, stem: Stem): Row<object, number> {
  return {
    name,
    prepare: () => ({}),
    measure: () => alongPath(problemOf(stem)),
    peers: [{ label: "bare matrix products", measure: () => byBareProducts(problemOf(stem)) }],
    agree: within(stem.precision === "single" ? 1e-5 : 1e-11),
  };
}

const complex = { kind: "complex", precision: "double" } as const;

export default [
  row("1600 x 1600 steps, modes of 40, complex", { ...complex, extent: 40, rank: 4, width: 2, steps: 2 }),
  row("1600 x 1600 steps, modes of 40, real", { ...complex, kind: "real", extent: 40, rank: 4, width: 2, steps: 4 }),
  row("2048 x 2048 steps, modes of 2, complex", { ...complex, extent: 2, rank: 22, width: 11, steps: 2 }),
  row("2048 x 2048 steps, modes of 2, complex, single", {
    ...complex,
    precision: "single",
    extent: 2,
    rank: 22,
    width: 11,
    steps: 2,
  }),
  row("64 x 64 gates on 22 modes of 2", { ...complex, extent: 2, rank: 22, width: 6, steps: 8 }),
  row("4 x 4 gates on 22 modes of 2", { ...complex, extent: 2, rank: 22, width: 2, steps: 12 }),
];
