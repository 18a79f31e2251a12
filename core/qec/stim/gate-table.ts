export type Basis = "X" | "Y" | "Z";

/** What an instruction of Stim's format does. The parser, the writer and the lowering read nothing else. */
export type StimGate =
  | {
      readonly kind: "clifford";
      /** U G U† for G = X, Z on the first qubit, and then on the second. */
      readonly images: readonly string[];
      /** The Pauli on the other qubit when the first or the second operand is a classical bit, where it may be. */
      readonly underBit?: readonly [Basis | undefined, Basis | undefined];
    }
  | { readonly kind: "measure"; readonly basis: Basis; readonly arity: 1 | 2 }
  | { readonly kind: "reset" | "measure-reset"; readonly basis: Basis }
  | { readonly kind: "rotate"; readonly isInverse: boolean }
  | {
      readonly kind: "noise" | "heralded";
      readonly arity: 1 | 2;
      readonly numArgs: number;
      /** Each argument is the chance of one of these. A lone argument is shared evenly among them. */
      readonly paulis: readonly string[];
    }
  | { readonly kind: "idle-noise"; readonly arity: 1 | 2 }
  | { readonly kind: "correlated"; readonly isElse: boolean }
  | { readonly kind: "measure-product" | "pad" | "detector" | "observable" | "qubit-coords" | "shift-coords" | "tick" };

function clifford(images: string): StimGate & { kind: "clifford" } {
  return { kind: "clifford", images: images.split(" ") };
}

function noise(numArgs: number, paulis: readonly string[]): StimGate {
  return { kind: "noise", arity: paulis[0].length === 1 ? 1 : 2, numArgs, paulis };
}

const PAULIS = ["I", "X", "Y", "Z"];
const ERRORS = PAULIS.slice(1);
const PAIR_ERRORS = PAULIS.flatMap((first) => PAULIS.map((second) => first + second)).slice(1);

/** Every instruction that Stim 1.16 documents, but for REPEAT, which is a block. */
export const stimGates: Readonly<Record<string, StimGate>> = {
  C_NXYZ: clifford("-Y -X"),
  C_NZYX: clifford("-Z -Y"),
  C_XNYZ: clifford("-Y X"),
  C_XYNZ: clifford("Y -X"),
  C_XYZ: clifford("Y X"),
  C_ZNYX: clifford("Z -Y"),
  C_ZYNX: clifford("-Z Y"),
  C_ZYX: clifford("Z Y"),
  H: clifford("Z X"),
  H_NXY: clifford("-Y -Z"),
  H_NXZ: clifford("-Z -X"),
  H_NYZ: clifford("-X -Y"),
  H_XY: clifford("Y -Z"),
  H_YZ: clifford("-X Y"),
  I: clifford("X Z"),
  S: clifford("Y Z"),
  SQRT_X: clifford("X -Y"),
  SQRT_X_DAG: clifford("X Y"),
  SQRT_Y: clifford("-Z X"),
  SQRT_Y_DAG: clifford("Z -X"),
  S_DAG: clifford("-Y Z"),
  X: clifford("X -Z"),
  Y: clifford("-X -Z"),
  Z: clifford("-X Z"),
  CX: { ...clifford("XX ZI IX ZZ"), underBit: ["X", undefined] },
  CXSWAP: clifford("XX IZ XI ZZ"),
  CY: { ...clifford("XY ZI ZX ZZ"), underBit: ["Y", undefined] },
  CZ: { ...clifford("XZ ZI ZX IZ"), underBit: ["Z", "Z"] },
  CZSWAP: clifford("ZX IZ XZ ZI"),
  II: clifford("XI ZI IX IZ"),
  ISWAP: clifford("ZY IZ YZ ZI"),
  ISWAP_DAG: clifford("-ZY IZ -YZ ZI"),
  SQRT_XX: clifford("XI -YX IX -XY"),
  SQRT_XX_DAG: clifford("XI YX IX XY"),
  SQRT_YY: clifford("-ZY XY -YZ YX"),
  SQRT_YY_DAG: clifford("ZY -XY YZ -YX"),
  SQRT_ZZ: clifford("YZ ZI ZY IZ"),
  SQRT_ZZ_DAG: clifford("-YZ ZI -ZY IZ"),
  SWAP: clifford("IX IZ XI ZI"),
  SWAPCX: clifford("IX ZZ XX ZI"),
  XCX: clifford("XI ZX IX XZ"),
  XCY: clifford("XI ZY XX XZ"),
  XCZ: { ...clifford("XI ZZ XX IZ"), underBit: [undefined, "X"] },
  YCX: clifford("XX ZX IX YZ"),
  YCY: clifford("XY ZY YX YZ"),
  YCZ: { ...clifford("XZ ZZ YX IZ"), underBit: [undefined, "Y"] },
  SPP: { kind: "rotate", isInverse: false },
  SPP_DAG: { kind: "rotate", isInverse: true },

  M: { kind: "measure", basis: "Z", arity: 1 },
  MX: { kind: "measure", basis: "X", arity: 1 },
  MY: { kind: "measure", basis: "Y", arity: 1 },
  MXX: { kind: "measure", basis: "X", arity: 2 },
  MYY: { kind: "measure", basis: "Y", arity: 2 },
  MZZ: { kind: "measure", basis: "Z", arity: 2 },
  MPP: { kind: "measure-product" },
  MPAD: { kind: "pad" },
  R: { kind: "reset", basis: "Z" },
  RX: { kind: "reset", basis: "X" },
  RY: { kind: "reset", basis: "Y" },
  MR: { kind: "measure-reset", basis: "Z" },
  MRX: { kind: "measure-reset", basis: "X" },
  MRY: { kind: "measure-reset", basis: "Y" },

  X_ERROR: noise(1, ["X"]),
  Y_ERROR: noise(1, ["Y"]),
  Z_ERROR: noise(1, ["Z"]),
  DEPOLARIZE1: noise(1, ERRORS),
  DEPOLARIZE2: noise(1, PAIR_ERRORS),
  PAULI_CHANNEL_1: noise(3, ERRORS),
  PAULI_CHANNEL_2: noise(15, PAIR_ERRORS),
  HERALDED_ERASE: { kind: "heralded", arity: 1, numArgs: 1, paulis: PAULIS },
  HERALDED_PAULI_CHANNEL_1: { kind: "heralded", arity: 1, numArgs: 4, paulis: PAULIS },
  I_ERROR: { kind: "idle-noise", arity: 1 },
  II_ERROR: { kind: "idle-noise", arity: 2 },
  E: { kind: "correlated", isElse: false },
  ELSE_CORRELATED_ERROR: { kind: "correlated", isElse: true },

  DETECTOR: { kind: "detector" },
  OBSERVABLE_INCLUDE: { kind: "observable" },
  QUBIT_COORDS: { kind: "qubit-coords" },
  SHIFT_COORDS: { kind: "shift-coords" },
  TICK: { kind: "tick" },
};

export const stimAliases: Readonly<Record<string, string>> = {
  CNOT: "CX",
  ZCX: "CX",
  ZCY: "CY",
  ZCZ: "CZ",
  SWAPCZ: "CZSWAP",
  H_XZ: "H",
  SQRT_Z: "S",
  SQRT_Z_DAG: "S_DAG",
  MZ: "M",
  RZ: "R",
  MRZ: "MR",
  CORRELATED_ERROR: "E",
};

/** How many targets one application takes. */
export function arityOf(gate: StimGate): number {
  if (gate.kind === "clifford") return gate.images.length / 2;
  return "arity" in gate ? gate.arity : 1;
}
