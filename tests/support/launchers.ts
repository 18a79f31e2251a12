import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Debian's launchers, kept to this machine's shared memory and loopback. The number of ranks follows `command`. */
export const launchers = {
  openmpi: {
    command: [
      ...["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"],
      ...["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"],
      ...["--mca", "odls_base_sigkill_timeout", "0", "-n"],
    ],
    env: {},
  },
  mpich: {
    command: ["mpiexec.mpich", "-hosts", "localhost", "-n"],
    env: { UCX_TLS: "self,sm" },
  },
};

export function isInstalled(launcher: string): boolean {
  const [program] = launchers[launcher].command;
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));
}
