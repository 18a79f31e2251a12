import { backends, kernel, Runtime, sample } from "ketwork";
import { definePlugin, z } from "ketwork/plugin";
import { describe, expect, it } from "vitest";
import { failure } from "../../support/failure.js";
import { ReferenceBackend } from "../../support/reference-backend.js";

const precisions = [];

const simulator = (name, maxQubits, available = () => true) =>
  backends.provide(name, {
    summary: "For a test.",
    available,
    options: z.object({ precision: z.string().default("double") }),
    create({ precision }) {
      precisions.push(precision);
      return Object.assign(new ReferenceBackend(), { capabilities: { maxQubits, feedback: true } });
    },
  });

const provides = [simulator("absent", 9, () => "No card."), simulator("narrow", 2), simulator("wide", 4)];
const runtime = new Runtime().use(definePlugin({ name: "simulators", apiVersion: 1, provides }));
const candidates = ["absent", "narrow", "wide"];
const zeros = kernel((k, width) => k.qubits(width));
const sampleOn = (width, options) =>
  sample(zeros(width), { runtime, backend: { name: "auto", candidates, ...options } });

describe("auto", () => {
  it("picks the first candidate that is available and can run the program", () => {
    expect([sampleOn(2).backend, sampleOn(3).backend]).toEqual(["narrow", "wide"]);
  });

  it("gives each candidate's reason when none can", () => {
    expect(() => sampleOn(5)).toThrow(failure("UNSUPPORTED", /No card.*at most 2.*at most 4/));
    expect(() => sampleOn(1, { candidates: ["absent"] })).toThrow(failure("UNAVAILABLE"));
    expect(() => sampleOn(1, { candidates: ["wdie"] })).toThrow(failure("UNKNOWN_NAME"));
  });

  it("passes options on, and drops none", () => {
    sampleOn(1, { precision: "single" });
    expect(precisions.at(-1)).toBe("single");
    expect(() => sampleOn(1, { precison: "single" })).toThrow(/Did you mean "precision"/);
  });

  it("is a backend in its own right", async () => {
    const auto = backends.in(runtime).get("auto", { candidates });
    expect(auto.capabilities).toEqual({ maxQubits: 4, feedback: true });
    const job = [zeros(3).toCircuit(), { shots: 7, seed: 0, qpuId: 0 }, {}];
    expect([...auto.sample(...job).counts, ...(await auto.sampleAsync(...job)).counts]).toEqual([7, 7]);
  });
});
