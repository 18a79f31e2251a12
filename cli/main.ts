#!/usr/bin/env node
import { runProgram } from "./program.js";
import { tuneV8 } from "./tune-v8.js";

const args = process.argv.slice(2);
tuneV8(args);

// A reader that has had enough, as in `ketwork run ... | head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.stderr.write(`error: Cannot write the output: ${error.message}\n`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});
// With standard error closed there is nobody to tell, and the job can still finish.
process.stderr.on("error", () => {});

process.exitCode = await runProgram(args);
