// Applies a CUDA kernel of its own between circuits. In this folder:
//   cmake -B build && cmake --build build && node main.js
import { createRequire } from "node:module";
import { numAvailableGpus } from "ketwork";
import { findRoots } from "./search.js";

const addon = createRequire(import.meta.url)("./build/oracle.node");
console.log(findRoots(addon, { device: numAvailableGpus() > 0 ? "cuda" : "cpu" }));
