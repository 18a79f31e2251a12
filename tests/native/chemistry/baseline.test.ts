import { testIntegralsAt } from "./levels.js";

testIntegralsAt("baseline");
