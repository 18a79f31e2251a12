import { Runtime } from "ketwork";
import { definePlugin } from "ketwork/plugin";
import { Decoder, decoders } from "ketwork/qec";
import { decoderConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";

describe.each([
  ...decoders.getRegistered(),
  { name: "qldpc", bpMethod: "min-sum", precision: "single", useOsd: true, osdMethod: 3, osdOrder: 10 },
  { name: "qldpc", precision: "single" },
  { name: "matching", correlated: true },
  { name: "sliding-window", decoder: "matching", stepSize: 2 },
])("%j", (decoder) => {
  for (const { name, run } of decoderConformance(decoder)) test(name, run);
});

class FirstColumn extends Decoder {
  decode(syndrome) {
    const wanted = this.hardSyndrome(syndrome).join();
    for (let column = -1; column < this.blockSize; column++) {
      const result = Array.from({ length: this.blockSize }, (_, index) => Number(index === column));
      if (this.checks.multiply(result).join() === wanted) return { converged: true, result };
    }
    return { converged: false, result: new Uint8Array(this.blockSize) };
  }
}

class Boastful extends FirstColumn {
  decode(syndrome) {
    return { ...super.decode(syndrome), converged: true };
  }
}

async function failures(useClass, priors, capabilities = []) {
  const runtime = new Runtime();
  runtime.use(
    definePlugin({
      name: "acme",
      apiVersion: 1,
      provides: [decoders.provide("acme", { summary: "A test.", useClass, capabilities })],
    }),
  );
  const checks = decoderConformance("acme", { runtime, priors });
  const outcomes = await Promise.allSettled(checks.map(({ run }) => run()));
  return checks.filter((_, index) => outcomes[index].status === "rejected").map(({ name }) => name);
}

test("a decoder with only `decode` passes, and its faults are found", async () => {
  expect(await failures(FirstColumn, false)).toEqual([]);
  expect(await failures(FirstColumn, true)).toContain("blames the likelier of two errors");
  expect(await failures(Boastful, false)).toEqual(["does not converge where no error explains the syndrome"]);
});

test("capabilities are declared, may depend on options, and are held to by the kit", async () => {
  expect(decoders.getCapabilities("matching")).toEqual(["decomposed-errors"]);
  expect(decoders.getCapabilities("sliding-window")).toEqual([]);
  expect(decoders.getCapabilities("sliding-window", { decoder: "matching" })).toEqual(["decomposed-errors"]);
  expect(await failures(FirstColumn, false, ["decomposed-errors"])).toEqual([expect.stringMatching(/^splits errors/)]);
});
