// Every rank runs the kit. Rank 0 starts the others, as worker threads, and reports.
import { test } from "node:test";
import { isMainThread, MessageChannel, type MessagePort, Worker, workerData } from "node:worker_threads";
import { use } from "ketwork";
import { commConformance } from "ketwork/testing";
import plugin from "./index.js";

const SIZE = 3;

/** Returns the ports of rank 0. */
function startOtherRanks(): MessagePort[] {
  const ports: MessagePort[][] = Array.from({ length: SIZE }, () => []);
  for (let rank = 1; rank < SIZE; rank++) {
    for (let lower = 0; lower < rank; lower++) {
      const { port1, port2 } = new MessageChannel();
      ports[rank].push(port1);
      ports[lower].push(port2);
    }
  }
  for (let rank = 1; rank < SIZE; rank++) {
    new Worker(new URL(import.meta.url), { workerData: { rank, ports: ports[rank] }, transferList: ports[rank] });
  }
  return ports[0];
}

use(plugin);

const place = isMainThread ? { rank: 0, ports: startOtherRanks() } : workerData;
for (const { name, run } of commConformance({ name: "my-plugin", ...place })) {
  if (isMainThread) test(name, run);
  else await run();
}
