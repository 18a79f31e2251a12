import { test } from "node:test";
import { use } from "ketwork";
import { optimizerConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of optimizerConformance("cma-es")) test(name, run);
