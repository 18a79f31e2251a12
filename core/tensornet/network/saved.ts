import { z } from "zod";
import { KetworkError, messageOf, type Steps, showValue } from "../../extension/index.js";
import { decodeText, type TextSource } from "../../io/index.js";
import { type Precision, precisionOption } from "../../math/precision.js";
import { type Label, type NetworkShape, type Path, parseNetwork } from "../paths/index.js";
import { Contraction, type ContractionSettings } from "./contraction.js";
import { checkOperandNumbers } from "./operands.js";
import { fitToMemory, retrace } from "./planning.js";

const NETWORK_FORMAT = "ketwork-network";
const NETWORK_VERSION = 1;

/** A network and its plan, without data. Modes are numbers, which index `extents` and `labels`. */
export interface SavedNetwork extends NetworkShape {
  readonly format: typeof NETWORK_FORMAT;
  readonly version: typeof NETWORK_VERSION;
  readonly kind: "real" | "complex";
  readonly precision: Precision;
  readonly constants: readonly number[];
  readonly path: Path;
  readonly slicedModes: readonly Label[];
  readonly pathFinder: string;
  readonly memoryLimit?: number;
}

const whole = z.int().min(0);
const label = z.union([z.int(), z.string()]);

const schema = z.object({
  format: z.literal(NETWORK_FORMAT),
  version: z.literal(NETWORK_VERSION),
  inputs: z.array(z.array(whole)),
  output: z.array(whole),
  extents: z.array(whole),
  labels: z.array(label),
  kind: z.enum(["real", "complex"]),
  precision: precisionOption,
  constants: z.array(whole),
  path: z.array(z.tuple([whole, whole])),
  slicedModes: z.array(label),
  pathFinder: z.string(),
  memoryLimit: z.number().positive().optional(),
});

function damaged(problem: string, cause?: unknown): KetworkError {
  return new KetworkError("PARSE_ERROR", `This is not a whole saved network. ${problem}`, { cause });
}

function parseJson(source: TextSource): unknown {
  const text = decodeText(source);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw damaged(`It is not JSON: ${messageOf(cause)}`, cause);
  }
}

function checkModes({ inputs, output, extents, labels }: NetworkShape): void {
  if (labels.length !== extents.length || new Set(labels).size < labels.length) {
    throw damaged("Each extent needs a label of its own.");
  }
  const used = new Set(inputs.flat());
  if (used.size !== extents.length || [...used, ...output].some((mode) => mode >= extents.length)) {
    throw damaged(`Its operands must have the modes 0 to ${extents.length - 1}, and its output no others.`);
  }
}

/** Checks the form of each field. Whether the path suits the network is for the planner to say. */
export function readSavedNetwork(source: SavedNetwork | TextSource): SavedNetwork {
  const value = typeof source === "string" || source instanceof Uint8Array ? parseJson(source) : source;
  const { format, version } = Object(value);
  if (format !== NETWORK_FORMAT) throw damaged(`Its "format" is ${showValue(format)}, not "${NETWORK_FORMAT}".`);
  if (Number.isInteger(version) && version > NETWORK_VERSION) {
    const message = `The network was saved in version ${version}, and this release reads up to ${NETWORK_VERSION}.`;
    throw new KetworkError("UNSUPPORTED", `${message} Update ketwork.`);
  }
  const result = schema.safeParse(value);
  if (!result.success) {
    const [{ path, message }] = result.error.issues;
    throw damaged(`"${path.join(".")}" is wrong: ${message}.`);
  }
  checkModes(result.data);
  return result.data;
}

export function toSaved({ network, plan, settings }: Contraction): SavedNetwork {
  const { path, slicedModes, pathFinder } = plan.info;
  const { type, constants = [], memoryLimit } = settings;
  const fields = { ...network, ...type, constants, path, slicedModes, pathFinder };
  return structuredClone({ format: NETWORK_FORMAT, version: NETWORK_VERSION, ...fields, memoryLimit });
}

export function* restore(saved: SavedNetwork, place: Omit<ContractionSettings, "type">): Steps<Contraction> {
  const { inputs, output, extents, labels, kind, precision, constants, memoryLimit } = saved;
  const labelsOf = (modes: readonly number[]): Label[] => modes.map((mode) => labels[mode]);
  const shapes = inputs.map((modes) => modes.map((mode) => extents[mode]));
  const settings = { ...place, type: { kind, precision }, constants, memoryLimit };
  try {
    const network = parseNetwork({ inputs: inputs.map(labelsOf), output: labelsOf(output) }, shapes);
    checkOperandNumbers("constants", constants, inputs.length);
    const plan = yield* retrace(network, saved, settings);
    return new Contraction(network, yield* fitToMemory(network, plan, settings), settings);
  } catch (cause) {
    const isDamage = cause instanceof KetworkError && cause.code.startsWith("INVALID_");
    throw isDamage ? damaged(cause.message, cause) : cause;
  }
}
