import { testBuiltInRoutinesAt } from "./builtin.js";

testBuiltInRoutinesAt("baseline");
