import { Code, codes, getCode } from "ketwork/qec";
import { codeConformance } from "ketwork/testing";
import { describe, expect, it } from "vitest";

const RING = [
  [1, 1, 0],
  [0, 1, 1],
  [1, 0, 1],
];
const subjects = {
  repetition: [{ distance: 5 }, { circuitDistance: 5, guards: ["0"] }],
  steane: [{}, { circuitDistance: 2 }],
  surface: [{ distance: 5 }, { circuitDistance: 5 }],
  toric: [{ distance: 3 }, { circuitDistance: 3 }],
  "bivariate-bicycle": [{ numQubits: 72 }, { circuitDistance: 4 }],
  "hypergraph-product": [{ first: RING }, { circuitDistance: 3 }],
  css: [{ parityX: [[1, 1, 1, 1]], parityZ: [[1, 1, 1, 1]] }, {}],
};

describe.each(codes.getRegistered())("%s", (code) => {
  const [options, claims] = subjects[code];
  for (const { name, run } of codeConformance({ name: code, ...options }, claims)) it(name, run);
});

async function failuresOf(code, claims = {}) {
  const outcomes = await Promise.allSettled(codeConformance(code, claims).map(({ run }) => run()));
  return outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason.message] : []));
}

describe("codeConformance", () => {
  const { parityX, parityZ, schedule } = getCode("surface", { distance: 3 });

  it("passes a code that is not CSS", async () => {
    expect(await failuresOf(new Code({ stabilizers: ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"], distance: 3 }))).toEqual([]);
  });

  it("catches a distance that is too high", async () => {
    expect(await failuresOf(new Code({ parityX, parityZ, distance: 4 }))).toEqual([
      expect.stringMatching(/but 3 errors/),
    ]);
  });

  it("catches a schedule with hook errors", async () => {
    const hooked = new Code({ parityX, parityZ, schedule: [0, 2, 1, 3].map((layer) => schedule[layer]) });
    expect(await failuresOf(hooked, { circuitDistance: 3 })).toEqual([expect.stringMatching(/but 2 errors/)]);
  });

  it("catches a missing observable", async () => {
    const partial = new Code({
      parityX: [],
      parityZ: [[1, 1, 0]],
      observablesX: [[1, 1, 0]],
      observablesZ: [[1, 0, 0]],
    });
    expect(await failuresOf(partial)).toEqual([expect.stringMatching(/observables to be 2/)]);
  });
});
