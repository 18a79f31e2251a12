import { test } from "node:test";
import { use } from "ketwork";
import { gradientConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of gradientConformance("my-plugin")) test(name, run);
