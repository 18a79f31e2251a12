import { spin } from "ketwork";
import { ChemistryDriver, chemistryDrivers, FermionMapping, fermionMappings } from "ketwork/chemistry";
import { chemistryDriverConformance, fermionMappingConformance } from "ketwork/testing";
import { describe, expect, it } from "vitest";

describe.each(fermionMappings.getRegistered())("the mapping %s", (mapping) => {
  for (const { name, run } of fermionMappingConformance(mapping)) it(name, run);
});

describe("the builtin driver", () => {
  for (const { name, run } of chemistryDriverConformance("builtin")) it(name, run);
});

async function failuresOf(checks) {
  const results = await Promise.allSettled(checks.map(({ run }) => run()));
  return checks.filter((_, index) => results[index].status === "rejected").map(({ name }) => name);
}

it("catches a mapping that forgets the signs", async () => {
  class Bosonic extends FermionMapping {
    majoranas(numModes) {
      return Array.from({ length: numModes }, (_, mode) => [spin.x(mode), spin.y(mode)]).flat();
    }
  }
  expect(await failuresOf(fermionMappingConformance(new Bosonic()))).toHaveLength(2);
});

it("catches a driver that ignores an option", async () => {
  class AlwaysRestricted extends ChemistryDriver {
    solve(problem, control) {
      return chemistryDrivers.get("builtin").solve({ ...problem, unrestricted: false }, control);
    }
  }
  expect(await failuresOf(chemistryDriverConformance(new AlwaysRestricted()))).toEqual([
    expect.stringMatching(/each spin/),
  ]);
});
