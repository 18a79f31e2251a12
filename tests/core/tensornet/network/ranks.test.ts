import { describeOnRanks } from "../../../support/ranks.js";

describeOnRanks(new URL("./slices.ranks.js", import.meta.url), [
  { launcher: "openmpi", ranks: 4 },
  { launcher: "mpich", ranks: 2 },
  { launcher: "threads", ranks: 3 },
]);
