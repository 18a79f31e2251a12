import { scaleLinear, scaleLog } from "d3-scale";

export type ScaleName = "linear" | "log";

export interface Tick {
  readonly value: number;
  /** Empty on a tick that has only a grid line. */
  readonly text: string;
}

export interface Axis {
  readonly ticks: readonly Tick[];
  /** Where a value lies, from 0 at the low end of the axis to 1 at the high end. */
  fraction(value: number): number;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** 0.003 is 3×10⁻³. */
function scientific(value: number): string {
  if (value === 0) return "0";
  const [mantissa, exponent] = Number(value.toPrecision(12)).toExponential().split("e");
  const raised = exponent
    .replace("+", "")
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return mantissa === "1" ? `10${raised}` : `${mantissa.replace("-", "−")}×10${raised}`;
}

function linearAxis(low: number, high: number, count: number, isWhole: boolean): Axis {
  const padding = high - low > 1e-12 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
  const scale = scaleLinear([low - padding, high + padding], [0, 1]).nice(count);
  const size = Math.max(...scale.domain().map(Math.abs));
  const values = scale.ticks(count).filter((value) => !isWhole || Number.isInteger(value));
  const plain = isWhole ? (value: number) => value.toLocaleString("en-US").replace("-", "−") : scale.tickFormat(count);
  const format = size >= 1e7 || size < 1e-3 ? scientific : plain;
  return { ticks: values.map((value) => ({ value, text: format(value) })), fraction: scale };
}

function logAxis(low: number, high: number, count: number): Axis {
  const decades = Math.log10(high) - Math.log10(low);
  const padding = decades === 0 ? 2 : 10 ** Math.min(0.04 * decades, 1);
  const scale = scaleLog([low / padding, high * padding], [0, 1]);
  const values = scale.ticks(count);
  const isModerate = low >= 0.001 && high <= 10_000 && decades < 3;
  const format = isModerate ? (value: number) => String(Number(value.toPrecision(12))) : scientific;
  // Ticks crowd towards the end of each decade, so a longer axis labels fewer of them.
  const labelled = decades < 0.5 ? /^/ : decades < 0.8 ? /^[1-57]e/ : decades < 1.5 ? /^[125]e/ : /^1e/;
  const isLabelled = (value: number) => labelled.test(Number(value.toPrecision(12)).toExponential());
  return { ticks: values.map((value) => ({ value, text: isLabelled(value) ? format(value) : "" })), fraction: scale };
}

/** An axis that holds all of `values`, with about `count` labels. */
export function axisFor(values: readonly number[], scale: ScaleName, count: number): Axis {
  const low = values.reduce((least, value) => Math.min(least, value));
  const high = values.reduce((most, value) => Math.max(most, value));
  return scale === "log" ? logAxis(low, high, count) : linearAxis(low, high, count, values.every(Number.isInteger));
}
