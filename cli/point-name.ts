import { KetworkError } from "../registry/entries/index.js";
import { didYouMean } from "../registry/wording.js";

/** The one of `points` that was typed, as `operatorPools` or as `operator-pools`. */
export function findPoint(typed: string, points: readonly string[]): string {
  const letters = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");
  const point = points.find((name) => letters(name) === letters(typed));
  if (point) return point;
  const message = `Unknown extension point "${typed}".${didYouMean(typed, points)} Known points: ${points.join(", ")}.`;
  throw new KetworkError("UNKNOWN_NAME", message);
}
