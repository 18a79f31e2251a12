import { test } from "node:test";
import { use } from "ketwork";
import { pathFinderConformance } from "ketwork/testing";
import plugin from "./index.js";

use(plugin);

for (const { name, run } of pathFinderConformance("my-plugin")) test(name, run);
