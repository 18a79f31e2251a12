// Prints the totals of the JSON report of vitest that the argument names.
import { readFileSync } from "node:fs";

/** @typedef {{ status: string, assertionResults: { status: string }[] }} FileResult */

/** @type {{ numPassedTests: number, numFailedTests: number, testResults: FileResult[] }} */
const report = JSON.parse(readFileSync(process.argv[2], "utf8"));

// A file that fails to load has no failed test of its own, and must still count.
const brokenFiles = report.testResults.filter(
  (file) => file.status === "failed" && file.assertionResults.every((test) => test.status !== "failed"),
);
console.log(`${report.numPassedTests} passed, ${report.numFailedTests + brokenFiles.length} failed`);
