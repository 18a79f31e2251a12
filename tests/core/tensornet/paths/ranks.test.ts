import { describeOnRanks } from "../../../support/ranks.js";

describeOnRanks(new URL("./search.ranks.js", import.meta.url), [
  { launcher: "threads", ranks: 3 },
  { launcher: "openmpi", ranks: 2 },
]);
