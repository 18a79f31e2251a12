// The process of one measurement in TypeScript: `measure.ts SUITE ROW [PEER]` reads the job, and prints the result.
import { readFileSync } from "node:fs";
import { loadSuite } from "./suites.js";

const [suite, name, peerLabel] = process.argv.slice(2);
const row = (await loadSuite(suite)).find((candidate) => candidate.name === name);
const side = peerLabel ? row?.peers.find((peer) => peer.label === peerLabel) : row;
if (!side || !("measure" in side)) throw new Error(`The suite ${suite} has nothing to measure under "${name}".`);
console.log(JSON.stringify(await side.measure(JSON.parse(readFileSync(0, "utf8")))));
