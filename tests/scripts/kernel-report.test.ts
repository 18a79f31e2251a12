import { expect, test } from "vitest";
import { readKernelReport } from "../../scripts/lib/kernel-report.js";

const entry = (name, stores, loads) => `ptxas info    : Compiling entry function '${name}' for 'sm_80'
ptxas info    : Function properties for ${name}
    976 bytes stack frame, ${stores} bytes spill stores, ${loads} bytes spill loads
ptxas info    : Used 32 registers, used 0 barriers
`;

test("a stack frame alone is no spill", () => {
  expect(readKernelReport(entry("a", 0, 0) + entry("b", 0, 0))).toEqual({ kernels: 2, warnings: [], spills: [] });
});

test("spills and warnings are found among clean kernels", () => {
  const warning = 'x.cu(5): warning #177-D: variable "unused" was declared but never referenced';
  expect(readKernelReport(`${warning}\n${entry("a", 0, 0)}${entry("b", 20, 100)}`)).toEqual({
    kernels: 2,
    warnings: [warning],
    spills: ["b spills registers: 20 bytes stored, 100 loaded"],
  });
});
