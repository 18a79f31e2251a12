import { type Operator, spin } from "ketwork";
import { FermionMapping, fermionMappings } from "ketwork/chemistry";
import { definePlugin } from "ketwork/plugin";

/** `majoranas` is all that a mapping must write: the base class maps Hamiltonians with them. */
class MyPlugin extends FermionMapping {
  /** For each mode in turn, a + a† and i (a† - a). */
  majoranas(numModes: number): Operator[] {
    const modes = [...Array(numModes).keys()];
    return modes.flatMap((mode) => {
      const flipLater = (word: Operator) => modes.slice(mode + 1).reduce((all, later) => all.mul(spin.x(later)), word);
      const signed = mode === 0 ? spin.x(mode) : spin.z(mode - 1).mul(spin.x(mode));
      return [flipLater(signed), flipLater(spin.y(mode))];
    });
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    fermionMappings.provide("my-plugin", {
      summary: "Each qubit holds the parity of the modes up to its own.",
      create: () => new MyPlugin(),
    }),
  ],
});
