import { actionSuite } from "../../core/dynamics/action-suite.js";

actionSuite({
  runs: 3,
  pure: [[2], [3, 1, 2], [8, 4], [37], [2, 2, 2, 2, 2, 2, 2, 2, 2, 2], [5, 3, 2, 3, 11]],
  mixed: [[2], [5], [3, 2], [2, 2, 2, 2, 2], [7, 2, 3], [11, 13]],
});
