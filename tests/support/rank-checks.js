import { getCommunicator } from "ketwork/comm";

/** Runs each check on every rank, with the job's communicator. The first that fails ends the job. */
export async function checkOnRanks(checks) {
  const comm = getCommunicator();
  const chosen = Object.entries(checks).filter(([name]) => name.includes(process.env.ONLY ?? ""));
  for (const [name, check] of chosen) {
    try {
      await check(comm);
      await comm.barrierAsync();
    } catch (cause) {
      throw new Error(`"${name}" failed on rank ${comm.rank}: ${cause?.message}`, { cause });
    }
  }
  if (comm.rank === 0) console.log(`${chosen.length} checks passed on ${comm.size} ranks`);
}
