// `node thread-ranks.js RANKS SCRIPT` runs the script in that many worker threads, joined by a plugin in JavaScript.
import { pathToFileURL } from "node:url";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { connectRanks, threadLink } from "./thread-link.js";

if (isMainThread) {
  const [ranks, script, ...argv] = process.argv.slice(2);
  for (const [rank, ports] of connectRanks(Number(ranks)).entries()) {
    const options = { workerData: { rank, ports, script }, transferList: ports.filter(Boolean), argv };
    new Worker(new URL(import.meta.url), options)
      .on("error", (error) => console.error(error))
      .on("exit", (code) => (process.exitCode ||= code));
  }
} else {
  const { rank, ports, script } = workerData;
  const { use } = await import("ketwork");
  const { Communicator, commPlugins } = await import("ketwork/comm");
  const pieceBytes = Number(process.env.PIECE_BYTES) || undefined;
  const create = () => new Communicator(threadLink(rank, ports, { pieceBytes }));
  use({ name: "threads", apiVersion: 1, provides: [commPlugins.provide("threads", { summary: "Threads.", create })] });
  process.env.KETWORK_COMM = "threads";
  await import(pathToFileURL(script));
}
