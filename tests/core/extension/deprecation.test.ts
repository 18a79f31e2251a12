import { Runtime } from "ketwork";
import { defineExtensionPoint, definePlugin, z } from "ketwork/plugin";
import { expect, test } from "vitest";

const kettles = defineExtensionPoint({ name: "kettles", noun: "kettle" });
const options = z.object({
  litres: z.number().default(1),
  pints: z.number().optional().meta({ deprecated: true, description: "Use litres." }),
});
const plugin = definePlugin({
  name: "kitchen",
  apiVersion: 1,
  provides: [
    kettles.provide("electric", { summary: "New.", options, create: (settings) => settings }),
    kettles.provide("copper", { summary: "Old.", aliases: ["old"], deprecated: 'Use "electric".', create: () => ({}) }),
  ],
});

function listen() {
  const runtime = new Runtime().use(plugin);
  const warnings = [];
  runtime.logger.configure({ onLog: ({ level, message }) => warnings.push(`${level}: ${message}`) });
  return { point: kettles.in(runtime), warnings };
}

test("a deprecated plugin works, and warns once in each runtime, under any of its names", () => {
  for (const { point, warnings } of [listen(), listen()]) {
    expect(point.describe("copper").deprecated).toBe('Use "electric".');
    expect(warnings).toEqual([]);
    expect([point.get("old"), point.resolve("copper").instance]).toEqual([{}, {}]);
    expect(warnings).toEqual(['warn: A later release will drop the kettle "copper". Use "electric".']);
  }
});

test("a deprecated option works, and warns only when it is given", () => {
  const { point, warnings } = listen();
  point.get("electric", { litres: 2, pints: undefined });
  expect(warnings).toEqual([]);
  expect(point.resolve({ name: "electric", pints: 3 }).instance).toEqual({ litres: 1, pints: 3 });
  expect(warnings).toEqual([
    'warn: A later release will drop the option "pints" of the kettle "electric". Use litres.',
  ]);
  expect(point.describe("electric").options.properties.pints.deprecated).toBe(true);
});
