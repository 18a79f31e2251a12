// The controller's process, which main.ts starts. It runs shots, and sends back what it recorded.
import { connectToDecoder, Results, SimulatedController, type TransportAddress } from "ketwork/realtime";
import { type Experiment, Memory, type ShotRecord } from "./memory.js";

export interface Order extends Experiment {
  readonly address: TransportAddress;
  readonly shots: number;
  readonly seed: number;
}

export interface Report {
  readonly shots: ShotRecord[];
  readonly errorRate: number;
  /** Of every round, in microseconds. */
  readonly latencies: number[];
}

const order: Order = JSON.parse(process.argv[2]);
const memory = new Memory(order);
const controller = new SimulatedController({ backend: "stabilizer", seed: order.seed });
const decoder = await connectToDecoder(order.address);

const results = new Results();
const [failures, roundTrips] = [results.stream<boolean>(), results.stream()];
const errorRate = failures.booleanToInt().average().save("error rate");
const latencies = roundTrips.saveAll("latencies");

const shots: ShotRecord[] = [];
while (shots.length < order.shots) {
  const shot = await memory.runShot(controller, decoder, (microseconds) => roundTrips.push(microseconds));
  failures.push(shot.failed);
  shots.push(shot);
}
decoder.close();
controller.dispose();

const report: Report = { shots, errorRate: errorRate.fetch() ?? 0, latencies: latencies.fetch() };
console.log(JSON.stringify(report));
