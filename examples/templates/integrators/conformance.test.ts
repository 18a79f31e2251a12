import { test } from "node:test";
import { use } from "ketwork";
import { integratorConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of integratorConformance("my-plugin", { adaptive: false })) test(name, run);
