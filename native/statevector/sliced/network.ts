import { KetworkError } from "../../../core/extension/index.js";
import type { SlicingOptions } from "../../../core/statevector/index.js";
import type { SlicingSettings } from "./functions.js";

export type Network = Pick<SlicingSettings, "levels" | "migrationLevel" | "peerBits">;

function checkAtMost(name: string, value: number, limit: number, meaning: string): void {
  if (value <= limit) return;
  throw new KetworkError("INVALID_OPTION", `${name} is ${value}, but it can be at most ${limit}, ${meaning}.`);
}

/** Ranks each global index bit, and migration, by how slow a transfer along it is. */
export function describeNetwork(options: SlicingOptions, deviceBits: number, rankBits: number): Network {
  const numBits = deviceBits + rankBits;
  const allDevices = `because the job has ${2 ** numBits} GPU(s) or rank(s)`;
  const { globalIndexBits: given = [deviceBits], p2pDeviceBits: peerBits = deviceBits } = options;
  const numGiven = given.reduce((sum, bits) => sum + bits, 0);
  checkAtMost("The sum of globalIndexBits", numGiven, numBits, allDevices);
  checkAtMost("p2pDeviceBits", peerBits, numBits, allDevices);
  const tiers = [...given, numBits - numGiven].filter((bits) => bits > 0);
  const { migrationLevel: numFaster = tiers.length } = options;
  checkAtMost("migrationLevel", numFaster, tiers.length, "the number of levels in globalIndexBits");

  const levels: number[] = [];
  let level = -1;
  let migrationLevel: number | undefined;
  for (const [index, bits] of tiers.entries()) {
    if (index === numFaster) migrationLevel = ++level;
    for (let bit = 0; bit < bits; bit++) {
      if (bit === 0 || levels.length === peerBits) level++;
      levels.push(level);
    }
  }
  return { levels, migrationLevel: migrationLevel ?? level + 1, peerBits };
}
