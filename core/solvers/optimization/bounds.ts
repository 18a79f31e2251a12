import type { Vector } from "../../math/vectors.js";
import type { Objective } from "./objective.js";

/** The gradient without the slopes that would lead downhill through a bound. It vanishes at a minimum. */
export function feasibleGradient(objective: Objective, point: Vector, gradient: Vector): number[] {
  const { lowerBounds, upperBounds } = objective;
  return gradient.map((slope, index) => (point[index] === (slope > 0 ? lowerBounds : upperBounds)[index] ? 0 : slope));
}

/** Moves one parameter up by `step`, or toward its farther bound if there is no room for that. */
export function stepAlongAxis(objective: Objective, point: Vector, axis: number, step: number): number[] {
  const roomAbove = objective.upperBounds[axis] - point[axis];
  const goesUp = roomAbove >= step || roomAbove >= point[axis] - objective.lowerBounds[axis];
  return objective.clamp(point.with(axis, point[axis] + (goesUp ? step : -step)));
}
