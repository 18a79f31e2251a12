import { testIntegralsAt } from "./levels.js";

testIntegralsAt("avx2");
