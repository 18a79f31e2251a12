import { definePlugin } from "ketwork/plugin";
import { type FoundPath, PathFinder, type PathProblem, pathFinders } from "ketwork/tensornet";

/** `find` is all that a path finder must write: Ketwork checks the path, prices it and slices it. */
class MyPlugin extends PathFinder {
  find({ network: { inputs, output, extents } }: PathProblem): FoundPath {
    let tensors = [...inputs];
    const path: [number, number][] = [];
    while (tensors.length > 1) {
      const last = tensors.length - 1;
      const steps = tensors.slice(0, last).map((partner, index) => {
        const rest = tensors.slice(0, last).toSpliced(index, 1);
        const needed = new Set([...rest.flat(), ...output]);
        const modes = [...new Set([...partner, ...tensors[last]])].filter((mode) => needed.has(mode));
        return { index, rest, modes, size: modes.reduce((product, mode) => product * extents[mode], 1) };
      });
      const best = steps.reduce((smallest, step) => (step.size < smallest.size ? step : smallest));
      // A step takes two tensors out of the list, and puts their product at its end.
      path.push([best.index, last]);
      tensors = [...best.rest, best.modes];
    }
    return { path };
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    pathFinders.provide("my-plugin", {
      summary: "Grows one tensor, by whichever operand keeps it smallest.",
      create: () => new MyPlugin(),
    }),
  ],
});
