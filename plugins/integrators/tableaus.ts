/** An explicit Runge-Kutta method. */
export interface Tableau {
  readonly order: number;
  /** When each stage is evaluated, as a share of the step. */
  readonly nodes: readonly number[];
  /** For each stage, the weights of the earlier ones. */
  readonly stages: readonly (readonly number[])[];
  readonly weights: readonly number[];
  /** The weights of the error estimate, and of a coarser one that tempers it. A method with none takes fixed steps. */
  readonly errors: readonly (readonly number[])[];
}

export const euler: Tableau = { order: 1, nodes: [0], stages: [[]], weights: [1], errors: [] };

export const midpoint: Tableau = { order: 2, nodes: [0, 1 / 2], stages: [[], [1 / 2]], weights: [0, 1], errors: [] };

export const classic: Tableau = {
  order: 4,
  nodes: [0, 1 / 2, 1 / 2, 1],
  stages: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]],
  weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  errors: [],
};

export const threeEighths: Tableau = {
  order: 4,
  nodes: [0, 1 / 3, 2 / 3, 1],
  stages: [[], [1 / 3], [-1 / 3, 1], [1, -1, 1]],
  weights: [1 / 8, 3 / 8, 3 / 8, 1 / 8],
  errors: [],
};

export const heun: Tableau = {
  order: 2,
  nodes: [0, 1],
  stages: [[], [1]],
  weights: [1 / 2, 1 / 2],
  errors: [[-1 / 2, 1 / 2]],
};

export const bogackiShampine: Tableau = {
  order: 3,
  nodes: [0, 1 / 2, 3 / 4, 1],
  stages: [[], [1 / 2], [0, 3 / 4], [2 / 9, 1 / 3, 4 / 9]],
  weights: [2 / 9, 1 / 3, 4 / 9, 0],
  errors: [[-5 / 72, 1 / 12, 1 / 9, -1 / 8]],
};

export const dopri5: Tableau = {
  order: 5,
  nodes: [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1],
  stages: [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  ],
  weights: [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
  errors: [[71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40]],
};
