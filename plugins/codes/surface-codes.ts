import { range } from "../../core/math/index.js";
import type { Code } from "../../core/qec/index.js";
import { type CheckQubits, codeOfLayout } from "./css-layout.js";

/**
 * Qubit `row * distance + column`, with the logical X down a column and the logical Z along a row. A fault halfway
 * through a check spreads to its last two qubits, so each check ends on a pair that lies across its own logical.
 */
export function surfaceCode(distance: number): Code {
  const isInside = (place: number): boolean => place >= 0 && place < distance;
  const qubitAt = (row: number, column: number) =>
    isInside(row) && isInside(column) ? row * distance + column : undefined;
  const [x, z]: CheckQubits[][] = [[], []];
  for (const row of range(distance + 1)) {
    for (const column of range(distance + 1)) {
      const [northWest, northEast] = [qubitAt(row - 1, column - 1), qubitAt(row - 1, column)];
      const [southWest, southEast] = [qubitAt(row, column - 1), qubitAt(row, column)];
      const isX = (row + column) % 2 === 0;
      if (isX && column % distance !== 0) x.push([northWest, northEast, southWest, southEast]);
      if (!isX && row % distance !== 0) z.push([northWest, southWest, northEast, southEast]);
    }
  }
  const logicals = { x: [range(distance).map((row) => row * distance)], z: [range(distance)] };
  return codeOfLayout({ numQubits: distance ** 2, distance, x, z, isScheduled: true, logicals });
}

/** A qubit on each edge of a periodic grid, an X check on each vertex, and a Z check on each face. */
export function toricCode(distance: number): Code {
  const area = distance ** 2;
  const eastOf = (row: number, column: number) =>
    ((row + distance) % distance) * distance + ((column + distance) % distance);
  const southOf = (row: number, column: number) => area + eastOf(row, column);
  const vertices = range(area).map((index) => [Math.floor(index / distance), index % distance]);
  // Both kinds go north, west, east, south.
  const x = vertices.map(([row, column]) => [
    southOf(row - 1, column),
    eastOf(row, column - 1),
    eastOf(row, column),
    southOf(row, column),
  ]);
  const z = vertices.map(([row, column]) => [
    eastOf(row, column),
    southOf(row, column),
    southOf(row, column + 1),
    eastOf(row + 1, column),
  ]);
  const line = range(distance);
  const logicals = {
    x: [line.map((row) => eastOf(row, 0)), line.map((column) => southOf(0, column))],
    z: [line.map((column) => eastOf(0, column)), line.map((row) => southOf(row, 0))],
  };
  return codeOfLayout({ numQubits: 2 * area, distance, x, z, isScheduled: true, logicals });
}
