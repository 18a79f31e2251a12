import { z } from "zod";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import {
  type Decoder,
  type DecoderChoice,
  type DecoderResult,
  decoders,
  PackedShots,
  parseDem,
  wantsDecomposedErrors,
} from "../../qec/index.js";
import { assertEqual, assertRefuses } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";

export interface DecoderConformanceOptions {
  /** Whether it weighs errors by their probabilities. True by default. */
  readonly priors?: boolean;
  readonly runtime?: Runtime;
}

const schema = z.object({ priors: z.boolean().default(true), runtime: runtimeOption });

/** Every model here is a graph whose syndromes need one error at most, so that any decoder can take it. */
const CHAIN_DETECTORS = 11;
const CHAIN = [
  "error(0.01) D0 L0",
  ...Array.from({ length: CHAIN_DETECTORS - 1 }, (_, n) => `error(0.0${1 + (n % 2)}) D${n} D${n + 1} L${n}`),
  `error(0.01) D${CHAIN_DETECTORS - 1} L9`,
];

/** Makes a check that runs `body` on a decoder for a model with these errors. */
type CheckOn = (name: string, errors: readonly string[], body: (decoder: Decoder) => unknown) => ConformanceCheck;

function hard({ result }: DecoderResult): number[] {
  return Array.from(result, (value) => (value >= 0.5 ? 1 : 0));
}

/** No error, and then each single error. */
function singleErrors({ blockSize, checks }: Decoder): { errors: number[][]; syndromes: number[][] } {
  const errors = Array.from({ length: blockSize + 1 }, (_, shot) =>
    Array.from({ length: blockSize }, (_, column) => Number(column === shot - 1)),
  );
  return { errors, syndromes: errors.map((error) => [...checks.multiply(error)]) };
}

function assertCorrects(decoder: Decoder, syndrome: readonly number[], expected: readonly number[]): void {
  const answer = decoder.decode(syndrome);
  assertEqual(hard(answer), expected, `the correction for [${syndrome}]`);
  assertEqual(answer.converged, true, `\`converged\` for [${syndrome}]`);
}

function answerChecks(on: CheckOn): ConformanceCheck[] {
  return [
    on("has the sizes of its problem, and a version", CHAIN, ({ syndromeSize, blockSize, version }) => {
      assertEqual(
        [syndromeSize, blockSize, typeof version],
        [CHAIN_DETECTORS, CHAIN.length, "string"],
        "the sizes and the version's type",
      );
    }),
    on("finds no error, and each single error, from hard and from soft syndromes", CHAIN, (decoder) => {
      const { errors, syndromes } = singleErrors(decoder);
      for (const [shot, syndrome] of syndromes.entries()) {
        assertCorrects(decoder, syndrome, errors[shot]);
        assertCorrects(
          decoder,
          syndrome.map((bit) => (bit ? 0.999 : 0.001)),
          errors[shot],
        );
      }
    }),
    on("gives the same answers in batches, in promises and as observables", CHAIN, async (decoder) => {
      const { errors, syndromes } = singleErrors(decoder);
      const flips = errors.map((error) => [...decoder.observables.multiply(error)]);
      const shots = PackedShots.from(syndromes);
      assertEqual(decoder.decodeBatch(syndromes).map(hard), errors, "decodeBatch");
      assertEqual((await decoder.decodeBatchAsync(syndromes)).map(hard), errors, "decodeBatchAsync");
      assertEqual(
        (await Promise.all(syndromes.map((one) => decoder.decodeAsync(one)))).map(hard),
        errors,
        "decodeAsync",
      );
      assertEqual(decoder.predictObservables(shots).toArray(), flips, "predictObservables");
      assertEqual((await decoder.predictObservablesAsync(shots)).toArray(), flips, "predictObservablesAsync");
      assertEqual(shots.toArray(), syndromes, "the shots afterwards");
      assertEqual(
        [decoder.decodeBatch([]), decoder.predictObservables(shots.slice(0, 0)).count],
        [[], 0],
        "empty batches",
      );
    }),
    on(
      "does not converge where no error explains the syndrome",
      ["error(0.1) D0 D1", "error(0.1) D1 D2", "detector D3"],
      (decoder) => {
        for (const syndrome of [
          [1, 0, 0, 0],
          [1, 1, 1, 0],
          [1, 1, 0, 1],
        ]) {
          assertEqual(decoder.decode(syndrome).converged, false, `\`converged\` for [${syndrome}]`);
        }
        assertCorrects(decoder, [0, 1, 1, 0], [0, 1]);
      },
    ),
  ];
}

function refusalChecks(on: CheckOn): ConformanceCheck[] {
  return [
    on(
      "refuses a syndrome of the wrong length, or with a value outside 0 to 1",
      ["error(0.1) D0 D1"],
      async (decoder) => {
        for (const syndrome of [[1], [1, 1, 0], [2, 0], [-1, 0], [Number.NaN, 0]]) {
          await assertRefuses(() => decoder.decode(syndrome), ["INVALID_ARGUMENT"], `decode([${syndrome}])`);
          await assertRefuses(
            () => decoder.decodeBatch([[0, 0], syndrome]),
            ["INVALID_ARGUMENT"],
            `a batch with [${syndrome}]`,
          );
        }
        await assertRefuses(
          () => decoder.predictObservables(new PackedShots(1, 3)),
          ["INVALID_ARGUMENT"],
          "shots of 3 bits",
        );
      },
    ),
    on("obeys an aborted signal", CHAIN, async (decoder) => {
      const options = { signal: AbortSignal.abort() };
      const shots = new PackedShots(1, CHAIN_DETECTORS);
      await assertRefuses(() => decoder.decodeAsync(shots.row(0), options), ["ABORTED"], "decodeAsync");
      await assertRefuses(
        () => decoder.predictObservablesAsync(shots, options),
        ["ABORTED"],
        "predictObservablesAsync",
      );
    }),
  ];
}

function priorChecks(on: CheckOn): ConformanceCheck[] {
  return [
    on("blames the likelier of two errors", ["error(0.01) D0", "error(0.2) D0 L0"], (decoder) =>
      assertCorrects(decoder, [1], [0, 1]),
    ),
    on("never blames an error of probability 0", ["error(0) D0", "error(0.001) D0 L0", "error(0) D1"], (decoder) => {
      assertCorrects(decoder, [1, 0], [0, 1, 0]);
      assertEqual(decoder.decode([0, 1]).converged, false, "`converged` for an impossible error");
    }),
    on("always blames an error of probability 1", ["error(1) D0 D1", "error(0.1) D0"], (decoder) => {
      assertCorrects(decoder, [1, 1], [1, 0]);
      assertCorrects(decoder, [0, 1], [1, 1]);
    }),
    on("takes an error of probability 0.5", ["error(0.5) D0 D1", "error(0.01) D0", "error(0.01) D1"], (decoder) => {
      assertCorrects(decoder, [1, 1], [1, 0, 0]);
      assertCorrects(decoder, [0, 0], [0, 0, 0]);
    }),
  ];
}

/** Checks a decoder, given as "name" or { name, ...options }, on small models whose answers are known. */
export function decoderConformance(
  decoder: Exclude<DecoderChoice, Decoder>,
  options?: DecoderConformanceOptions,
): ConformanceCheck[] {
  const { priors, runtime } = checkOptions(schema, options, "decoderConformance");
  const on: CheckOn = (name, errors, body) =>
    check(name, async () => {
      const text = errors.join("\n");
      // Each detector is a round of its own, for a decoder that works by rounds.
      const times = Array.from({ length: parseDem(text).numDetectors }, (_, n) => `detector(${n}) D${n}`);
      const { instance, release } = decoders.in(runtime).resolve(decoder, parseDem([text, ...times].join("\n")));
      try {
        await body(instance);
      } finally {
        release();
      }
    });
  const wrongPrior = check("refuses a prior outside 0 to 1", () => {
    const make = () => decoders.in(runtime).resolve(decoder, { checks: [[1]], priors: [1.5] });
    return assertRefuses(make, ["INVALID_ARGUMENT"], "a prior of 1.5");
  });
  const parts = on('splits errors at ^ exactly if it declares "decomposed-errors"', ["error(0.1) D0 ^ D1"], (made) =>
    assertEqual(made.blockSize, wantsDecomposedErrors(decoder, runtime) ? 2 : 1, "the number of columns for D0 ^ D1"),
  );
  return [...answerChecks(on), ...refusalChecks(on), wrongPrior, parts, ...(priors ? priorChecks(on) : [])];
}
