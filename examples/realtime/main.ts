// A surface-code memory with the decoder in the loop. This process decodes; another one is the controller.
// npx tsx examples/realtime/main.ts [--shots 400] [--distance 3,5] [--noise 0.003,0.005,0.008] [--transport tcp]
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs, promisify } from "node:util";
import { linePlot, type Series } from "ketwork/plot";
import { getDecoder, PackedShots, zDemFromMemoryCircuit } from "ketwork/qec";
import { serveDecoder } from "ketwork/realtime";
import type { Order, Report } from "./controller.js";

const { values: flags } = parseArgs({
  options: {
    shots: { type: "string", default: "400" },
    distance: { type: "string", default: "3,5" },
    noise: { type: "string", default: "0.003,0.005,0.008" },
    transport: { type: "string", default: "shared-memory" },
  },
});
const shots = Number(flags.shots);
const [distances, noises] = [flags.distance, flags.noise].map((list) => list.split(",").map(Number));
const rounds = 10;

async function runController(order: Order): Promise<Report> {
  const args = [...process.execArgv, fileURLToPath(new URL("controller.ts", import.meta.url)), JSON.stringify(order)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 28 });
  return JSON.parse(stdout);
}

async function runPoint(distance: number, noise: number) {
  const model = zDemFromMemoryCircuit({ name: "surface", distance }, { rounds, noise, decompose: true });
  const decoder = getDecoder("sliding-window", model, { decoder: "matching", windowSize: distance + 2 });
  const server = await serveDecoder(model, { decoder, transport: flags.transport });
  const order = { address: server.address, distance, rounds, noise, shots, seed: 1 };
  const report = await runController(order).finally(() => server.close());

  // The same windows over the same events, offline and in one batch.
  const predictions = decoder.predictObservables(PackedShots.from(report.shots.map(({ events }) => events)));
  const offline = report.shots.filter(({ flipped }, shot) => predictions.get(shot, 0) !== Number(flipped)).length;
  const unprotected = report.shots.filter(({ flipped }) => flipped).length;
  const live = Math.round(report.errorRate * shots);
  decoder.dispose();
  console.log(
    `distance ${distance}, noise ${noise}: ${live} live, ${offline} offline, ${unprotected} with no recovery`,
  );
  return { live, offline, latencies: report.latencies };
}

/** Each count's rate, with Wilson's interval of one standard deviation. */
function rates(counts: readonly number[]): Pick<Series, "y" | "error"> {
  const bound = (sign: number) => (count: number) =>
    (count + 0.5 + sign * Math.sqrt((count * (shots - count)) / shots + 0.25)) / (shots + 1);
  return { y: counts.map((count) => count / shots), error: { low: counts.map(bound(-1)), high: counts.map(bound(1)) } };
}

const percentiles = Array.from({ length: 99 }, (_, index) => index + 1);
const errorCurves: Series[] = [];
const latencyCurves: Series[] = [];
console.log(`Logical errors in ${shots} shots of ${rounds} rounds:`);
for (const distance of distances) {
  const points = [];
  for (const noise of noises) points.push(await runPoint(distance, noise));
  const label = `d = ${distance}`;
  errorCurves.push(
    { label: `${label}, live`, x: noises, style: "line", ...rates(points.map(({ live }) => live)) },
    { label: `${label}, offline`, x: noises, style: "points", ...rates(points.map(({ offline }) => offline)) },
  );
  const sorted = Float64Array.from(points.flatMap(({ latencies }) => latencies)).sort();
  const y = percentiles.map((percent) => sorted[Math.floor((percent / 100) * sorted.length)]);
  latencyCurves.push({ label, x: percentiles, y });
  console.log(`distance ${distance}: answers take ${y[49].toFixed(0)} µs (median), ${y[98].toFixed(0)} (p99)`);
}

const errorAxes = {
  xLabel: "physical error rate",
  yLabel: "logical errors a shot",
  xScale: "log",
  yScale: "log",
} as const;
writeFileSync("logical-error-rate.svg", linePlot(errorCurves, { title: "Decoding in the loop", ...errorAxes }));
const latencyAxes = { xLabel: "percentile", yLabel: "microseconds", yScale: "log" } as const;
writeFileSync("latency.svg", linePlot(latencyCurves, { title: "From a round to its correction", ...latencyAxes }));
console.log("wrote logical-error-rate.svg and latency.svg");
