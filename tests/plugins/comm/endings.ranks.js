// The last rank ends as the argument says, while the others wait for it.
import { getCommunicator } from "ketwork/comm";

const ending = process.argv[2];
const comm = getCommunicator();
comm.barrier();

if (comm.rank < comm.size - 1) {
  if (ending === "rejects") await comm.barrierAsync();
  else comm.broadcast(new Uint8Array(1), { root: comm.size - 1 });
  console.log("The wait ended.");
} else if (ending === "throws") {
  throw new Error("The qubit escaped.");
} else if (ending === "rejects") {
  Promise.reject(new Error("The qubit escaped."));
  setTimeout(() => {}, 1e6);
} else if (ending === "is killed") {
  process.kill(process.pid, "SIGKILL");
} else if (ending === "exits with 3") {
  process.exit(3);
}
