import { test } from "node:test";
import { use } from "ketwork";
import { operatorPoolConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of operatorPoolConformance(
  { name: "my-plugin", numQubits: 4 },
  { numQubits: 4, conservesParticles: true },
))
  test(name, run);
