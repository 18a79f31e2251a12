import type { Random } from "../../math/random.js";
import { intoZBasis } from "../execution/basis-change.js";
import { gates } from "../gates.js";
import { conjugateTranspose } from "../inverse.js";
import type { ChannelOperation, MeasureOperation } from "../operations.js";
import { bitAt, bytesPerRow, type Outcomes } from "../outcomes.js";
import { Channel, ReadoutError } from "./channel.js";
import { relaxation } from "./channels.js";
import { product } from "./matrices.js";

export interface NoisyMeasurement {
  readonly before: readonly ChannelOperation[];
  readonly measurement: MeasureOperation;
}

/** The channel as it acts between the turn into the Z basis and the measurement: a bit flip then flips any outcome. */
function inBasisOf(measurement: MeasureOperation, channel: Channel): ChannelOperation {
  const turns = intoZBasis(measurement).map(({ name }) => Float64Array.from(gates[name].matrix([])));
  const turned = (operator: Float64Array): Float64Array =>
    turns.reduceRight((inner, turn) => product(conjugateTranspose(turn), product(inner, turn)), operator);
  const seen = turns.length === 0 ? channel : new Channel(channel.name, channel.kraus.map(turned));
  return { kind: "channel", channel: seen, targets: [measurement.qubit] };
}

function inSequence(first: ReadoutError, second: ReadoutError): ReadoutError {
  return new ReadoutError(
    first.zeroAsOne * (1 - second.oneAsZero) + (1 - first.zeroAsOne) * second.zeroAsOne,
    first.oneAsZero * (1 - second.zeroAsOne) + (1 - first.oneAsZero) * second.oneAsZero,
  );
}

export function noisyMeasurement(
  measurement: MeasureOperation,
  noise: readonly (Channel | ReadoutError)[],
): NoisyMeasurement {
  const before: ChannelOperation[] = [];
  let { readout } = measurement;
  for (const part of noise) {
    if (part instanceof Channel) before.push(inBasisOf(measurement, part));
    else readout = readout ? inSequence(readout, part) : part;
  }
  return { before, measurement: readout ? { ...measurement, readout } : measurement };
}

/** For a measurement after which the qubit is not used, a channel before it that does what its readout error does. */
export function readoutAsChannel(measurement: MeasureOperation): ChannelOperation[] {
  const { readout } = measurement;
  return readout ? [inBasisOf(measurement, relaxation("readout", readout.oneAsZero, readout.zeroAsOne, 0))] : [];
}

/** The chance that a true outcome is recorded as the other. */
export function chanceOfMisreading({ readout }: MeasureOperation, outcome: number): number {
  return (outcome === 1 ? readout?.oneAsZero : readout?.zeroAsOne) ?? 0;
}

function misreadBit(outcomes: Outcomes, bit: number, measurement: MeasureOperation, random: Random): Outcomes {
  const width = bytesPerRow(outcomes.numBits);
  const rows = new Uint8Array(2 * outcomes.rows.length);
  const counts: number[] = [];
  for (const [row, count] of outcomes.counts.entries()) {
    const wrong = random.binomial(count, chanceOfMisreading(measurement, bitAt(outcomes, row, bit)));
    for (const [flip, share] of [count - wrong, wrong].entries()) {
      if (share === 0) continue;
      rows.set(outcomes.rows.subarray(row * width, (row + 1) * width), counts.length * width);
      rows[counts.length * width + (bit >> 3)] ^= flip << (bit & 7);
      counts.push(share);
    }
  }
  return {
    numBits: outcomes.numBits,
    rows: rows.subarray(0, counts.length * width),
    counts: Float64Array.from(counts),
  };
}

/** Applies the readout error of measurement `n` to bit `n`. Rows may then repeat. */
export function misread(outcomes: Outcomes, measurements: readonly MeasureOperation[], random: Random): Outcomes {
  return measurements.reduce(
    (read, measurement, bit) => (measurement.readout ? misreadBit(read, bit, measurement, random) : read),
    outcomes,
  );
}
