import { demFromCircuit } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { arityOf, stimAliases, stimGates } from "../../../../core/qec/stim/gate-table.js";
import { imagesOf } from "../../../../plugins/backends/stabilizer/clifford-images.js";
import { distinct, expectSymptoms, measure, stim } from "../../../support/stabilizer.js";

const cliffords = Object.entries(stimGates).filter(([, gate]) => gate.kind === "clifford");
const GENERATORS = ["X0", "Z0", "X1", "Z1"];

function productOf(image) {
  const factors = [...image.replace("-", "")].flatMap((letter, qubit) => (letter === "I" ? [] : [letter + qubit]));
  return (image[0] === "-" ? "!" : "") + factors.join("*");
}

/** Half of two Bell pairs comes back unchanged only from the identity. */
function isIdentity(text) {
  const bell = "H 0 1; CX 0 2 1 3";
  return distinct(measure(`${bell}; ${text}; MXX 0 2 1 3; MZZ 0 2 1 3`)).join() === "0000";
}

describe("the gate table", () => {
  it("has the 81 instructions and 12 aliases of Stim 1.16", () => {
    expect([...Object.keys(stimGates), "REPEAT"]).toHaveLength(81);
    expect(Object.keys(stimAliases)).toHaveLength(12);
    for (const name of Object.values(stimAliases)) expect(stimGates).toHaveProperty(name);
  });

  it.each(cliffords)("%s has its images in the tableau, the frames and the analyser", (name, gate) => {
    const applied = `${name} ${arityOf(gate) === 1 ? "0" : "0 1"}`;
    for (const [index, image] of gate.images.entries()) {
      const start = `H 0 1; CX 0 2 1 3; MPP ${GENERATORS[index]}`;
      const end = `${applied}; MPP ${productOf(image)}; DETECTOR rec[-1] rec[-2]`;
      expect(distinct(measure(`${start}; ${end}`))).toEqual(["00", "11"]);
      expectSymptoms(demFromCircuit(stim(`${start}; E(0.25) ${GENERATORS[index ^ 1]}; ${end}`)), { D0: 0.25 });
    }
  });

  it.each(cliffords)("%s is what its name says", (name, gate) => {
    const targets = arityOf(gate) === 1 ? "0" : "0 1";
    const times = (count) => Array(count).fill(`${name} ${targets}`).join(";");
    const root = /^SQRT_([XYZ])\1?(_DAG)?$/.exec(name);
    const controlled = /^([XY]?)C([XYZ])$/.exec(name);
    const cycle = /^C_(N?.)(N?.)(N?.)$/.exec(name);
    const axis = /^H_(N?)(.)(.)$/.exec(name);
    const signed = (letter) => `${letter.replace("N", "!")}0`;
    const expectMaps = (from, to) =>
      expect(distinct(measure(`H 0; CX 0 1; MPP ${from}; ${name} 0; MPP ${to}`))).toEqual(["00", "11"]);
    if (root) {
      const product = targets.replace(/\d/g, `${root[1]}$&`).replace(" ", "*");
      expect(isIdentity(`${times(1)}; ${root[2] ? "SPP" : "SPP_DAG"} ${product}`)).toBe(true);
    } else if (controlled) {
      const [control, target] = [`${controlled[1] || "Z"}0`, `${controlled[2]}1`];
      expect(isIdentity(`${times(1)}; SPP ${control} ${target} !${control}*${target}`)).toBe(true);
    } else if (cycle) {
      for (const place of [1, 2, 3]) expectMaps(signed(cycle[place]), signed(cycle[(place % 3) + 1]));
    } else if (axis) {
      expectMaps(signed(axis[1] + axis[2]), signed(axis[3]));
      expect(isIdentity(times(2))).toBe(true);
    } else {
      const inverses = {
        I: "",
        II: "",
        X: "SPP X0 X0",
        Y: "SPP Y0 Y0",
        Z: "SPP Z0 Z0",
        H: "SPP Z0 X0 Z0",
        S: "SPP_DAG Z0",
        S_DAG: "SPP Z0",
        SWAP: "CX 0 1 1 0 0 1",
        CXSWAP: "SWAP 0 1; CX 0 1",
        SWAPCX: "CX 0 1; SWAP 0 1",
        CZSWAP: "SWAP 0 1; CZ 0 1",
        ISWAP: "SPP X0*X1 Y0*Y1",
        ISWAP_DAG: "SPP_DAG X0*X1 Y0*Y1",
      };
      expect(isIdentity(`${times(1)}; ${inverses[name]}`)).toBe(true);
      expect(isIdentity(times(1))).toBe(inverses[name] === "");
    }
  });

  it("agrees with the matrices of the circuit gates", () => {
    const images = (name, targets, controls = [], angles = []) =>
      imagesOf({ kind: "gate", name, angles, targets, controls });
    const control = [{ qubit: 0, value: 1 }];
    const found = {
      H: images("h", [0]),
      S: images("s", [0]),
      SQRT_X: images("sx", [0]),
      SQRT_Y: images("ry", [0], [], [Math.PI / 2]),
      SQRT_YY: images("ryy", [0, 1], [], [Math.PI / 2]),
      CX: images("x", [1], control),
      CY: images("y", [1], control),
    };
    for (const [name, words] of Object.entries(found)) expect(stimGates[name]).toMatchObject({ images: words });
  });
});
