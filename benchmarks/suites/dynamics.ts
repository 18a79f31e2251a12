import { boson, type Operator, op, spin } from "ketwork";
import { basisState, evolve, linspace } from "ketwork/dynamics";
import { type Row, timed, within } from "../frame/row.js";
import { range } from "../inputs/random.js";

const FACTORS = { ...spin, ...boson };
type Factor = readonly ["x" | "y" | "z" | "minus" | "create" | "annihilate" | "number", number];

/** The weight, times cos(frequency t) if there is a frequency, times the factors. */
interface Term {
  readonly weight: number;
  readonly factors: readonly Factor[];
  readonly frequency?: number;
}

interface Job {
  readonly dimensions: number[];
  readonly levels: number[];
  readonly hamiltonian: Term[];
  readonly collapse: Term[];
  readonly observables: Term[];
  readonly duration: number;
  readonly points: number;
}

const term = (weight: number, ...factors: Factor[]): Term => ({ weight, factors });

function operatorOf({ weight, factors, frequency }: Term): Operator {
  const product = factors.reduce((left, [name, mode]) => left.mul(FACTORS[name](mode)), op`${weight}`);
  return frequency === undefined ? product : product.mul(({ t }) => Math.cos(frequency * t));
}

/** `settings` are the fastest that QuTiP has for the job. Both sides use rtol 1e-8 and atol 1e-10. */
function row(name: string, job: Job, settings: { method: string; matrix_form?: boolean }): Row<Job, number[]> {
  return {
    name,
    prepare: () => job,
    measure({ dimensions, levels, duration, points, ...terms }) {
      const hamiltonian = terms.hamiltonian.map(operatorOf).reduce((sum, next) => sum.add(next));
      const options = {
        dimensions,
        schedule: linspace(0, duration, points),
        initialState: basisState(dimensions, levels),
        collapseOperators: terms.collapse.map(operatorOf),
        observables: terms.observables.map(operatorOf),
      };
      return timed(async () => (await evolve(hamiltonian, options)).expectations.flatMap((values) => [...values]));
    },
    peers: [{ label: `QuTiP (${settings.method})`, module: "peer_dynamics", function: "qutip", settings }],
    agree: within(1e-4),
  };
}

const drivenQubit: Job = {
  dimensions: [2],
  levels: [0],
  hamiltonian: [term(3.05, ["z", 0]), { ...term(0.6, ["x", 0]), frequency: 2 * Math.PI }],
  collapse: [term(0.03, ["minus", 0])],
  observables: [term(1, ["x", 0]), term(1, ["z", 0])],
  duration: 1000,
  points: 101,
};

const cavity: Job = {
  dimensions: [50, 4],
  levels: [0, 1],
  hamiltonian: [
    term(0.5, ["number", 0]),
    term(1.6, ["number", 1]),
    term(-0.6, ["create", 1], ["create", 1], ["annihilate", 1], ["annihilate", 1]),
    term(0.5, ["create", 0], ["annihilate", 1]),
    term(0.5, ["annihilate", 0], ["create", 1]),
    { ...term(0.9, ["create", 0]), frequency: 0.4 },
    { ...term(0.9, ["annihilate", 0]), frequency: 0.4 },
  ],
  collapse: [term(0.4, ["annihilate", 0]), term(0.1, ["annihilate", 1])],
  observables: [term(1, ["number", 0]), term(1, ["number", 1])],
  duration: 10,
  points: 41,
};

/** An uneven Heisenberg chain from the Néel state, with a drive on every third spin. */
function chain(length: number, isOpen: boolean, duration: number): Job {
  const sites = range(length);
  const bond = (site: number) =>
    (["x", "y", "z"] as const).map((axis, n) =>
      term([1, 0.95, 0.6][n] + 0.04 * Math.sin(site + n), [axis, site], [axis, site + 1]),
    );
  const drives = sites.filter((site) => site % 3 === 0).map((site) => ({ ...term(0.5, ["x", site]), frequency: 1.3 }));
  return {
    dimensions: sites.map(() => 2),
    levels: sites.map((site) => site % 2),
    hamiltonian: [...range(length - 1).flatMap(bond), ...drives],
    collapse: isOpen ? sites.map((site) => term(0.2, ["minus", site])) : [],
    observables: [term(1, ["z", 0]), term(1, ["x", 3], ["y", 4])],
    duration,
    points: 11,
  };
}

export default [
  row("driven qubit, 1000 periods", drivenQubit, { method: "adams" }),
  row("damped cavity of 50 levels with a transmon", cavity, { method: "vern7", matrix_form: true }),
  row("open chain of 9 spins", chain(9, true, 2), { method: "adams" }),
  row("closed chain of 17 spins", chain(17, false, 3), { method: "dop853" }),
];
