import { test } from "node:test";
import { use } from "ketwork";
import { codeConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of codeConformance("my-plugin")) test(name, run);
