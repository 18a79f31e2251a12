import { notDeepStrictEqual } from "node:assert";
import { observeAsync, sample, sampleAsync } from "../../circuits/index.js";
import { op } from "../../operators/index.js";
import { assertClose, assertCountsFollow, assertEqual, assertRefuses, type Distribution } from "../assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "../check.js";
import { type Case, cases, programOf } from "./cases.js";
import type { Subject } from "./subject.js";

/** Beyond this, making a program that is too wide would itself be a burden. */
const WIDEST_REFUSAL = 10_000;

/** Within a backend's abilities it must be right. Beyond them it may refuse, and must never be wrong. */
function checkCase({ call, shots, has }: Subject, { name, needs, program, chances }: Case): ConformanceCheck {
  const run = async () =>
    assertCountsFollow((await sampleAsync(program(), { ...call, shots })).toJSON(), chances, shots);
  return has(...needs) ? check(name, run) : checkOrRefusal(name, run);
}

function seedChecks({ call, shots, maxQubits, has }: Subject): ConformanceCheck[] {
  const coins = programOf(Math.min(4, maxQubits), (k, q) => k.h(q));
  const toss = async (seed: number): Promise<Distribution> =>
    (await sampleAsync(coins, { ...call, shots, seed })).toJSON();
  const checks = [
    check("repeats itself for one seed", async () => assertEqual(await toss(0), await toss(0), "the second counts")),
    check("draws anew for another seed", async () => {
      const message = "Expected other seeds to give other counts.";
      notDeepStrictEqual([await toss(1), await toss(2)], [await toss(3), await toss(4)], message);
    }),
  ];
  const bothForms = check("gives the same from sample and sampleAsync", async () => {
    assertEqual(sample(coins, { ...call, shots, seed: 5 }).toJSON(), await toss(5), "the counts of sample");
  });
  return has("plain-calls") ? [...checks, bothForms] : checks;
}

function jobChecks({ call, shots }: Subject): ConformanceCheck[] {
  const flip = programOf(1, (k, q) => k.x(q));
  const idle = programOf(1, () => {});
  return [
    check("runs a single shot, and a program with no gates", async () => {
      assertEqual((await sampleAsync(idle, { ...call, shots: 1 })).toJSON(), { 0: 1 }, "the counts");
    }),
    check("keeps jobs that overlap apart", async () => {
      const results = await Promise.all([flip, idle, flip].map((program) => sampleAsync(program, { ...call, shots })));
      const counts = results.map((result) => result.toJSON());
      assertEqual(counts, [{ 1: shots }, { 0: shots }, { 1: shots }], "the counts");
    }),
    check("works on after an abort", async () => {
      const controller = new AbortController();
      const job = sampleAsync(flip, { ...call, shots, signal: controller.signal });
      controller.abort();
      await assertRefuses(() => job, ["ABORTED"], "an aborted job");
      assertEqual((await sampleAsync(flip, { ...call, shots })).toJSON(), { 1: shots }, "the counts");
    }),
    check("observes by shots", async () => {
      const minusI = programOf(1, (k, q) => k.sx(q));
      const { expectation } = await observeAsync(minusI, op`5 + 2 Y0`, { ...call, shots });
      assertClose(expectation, 3, 1e-12, "5 + 2 Y0 after sx");
    }),
  ];
}

function widthCheck({ call, maxQubits }: Subject): ConformanceCheck {
  return check("refuses more than its maxQubits", () => {
    const tooWide = programOf(maxQubits + 1, (k, q) => k.h(q));
    return assertRefuses(() => sampleAsync(tooWide, call), ["UNSUPPORTED", "OUT_OF_MEMORY"], `${maxQubits + 1} qubits`);
  });
}

export function samplingChecks(subject: Subject): ConformanceCheck[] {
  const { has, maxQubits } = subject;
  return [
    ...cases.filter((one) => one.numQubits <= maxQubits).map((one) => checkCase(subject, one)),
    ...jobChecks(subject),
    ...(has("seeds") ? seedChecks(subject) : []),
    ...(maxQubits < WIDEST_REFUSAL ? [widthCheck(subject)] : []),
  ];
}
