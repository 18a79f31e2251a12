import { testBuiltInRoutinesAt } from "./builtin.js";

testBuiltInRoutinesAt("avx512");
