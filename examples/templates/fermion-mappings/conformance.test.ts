import { test } from "node:test";
import { use } from "ketwork";
import { fermionMappingConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of fermionMappingConformance("my-plugin")) test(name, run);
