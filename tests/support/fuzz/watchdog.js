// Watches the process that started it, which writes the input that it is trying into a file, and removes that file when
// it is done. A crash or a hang inside C++ can be reported only from outside.
import { existsSync, readFileSync, rmSync } from "node:fs";

const PATIENCE_SECONDS = 30;

const [path] = process.argv.slice(2);
const watched = process.ppid;
const currentInput = () => readFileSync(path, "utf8").split("\0")[0];

function report(what) {
  console.error(`The fuzzed process ${what} on ${currentInput()}`);
  rmSync(path);
}

let lastInput;
let idleSeconds = 0;
setInterval(() => {
  if (!existsSync(path)) return;
  const input = currentInput();
  idleSeconds = input === lastInput ? idleSeconds + 1 : 0;
  lastInput = input;
  if (idleSeconds < PATIENCE_SECONDS) return;
  report("hung");
  process.kill(watched, "SIGKILL");
}, 1000).unref();

process.stdin.resume().on("end", () => existsSync(path) && report("crashed"));
