import { test } from "node:test";
import { use } from "ketwork";
import { chemistryDriverConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of chemistryDriverConformance("my-plugin")) test(name, run);
