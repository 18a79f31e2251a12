export type MpiFamily = "openmpi" | "mpich";

/** What the program that started this process says of the job. */
export interface Launch {
  readonly launcher: string;
  /** Undefined where the launcher starts either. */
  readonly family?: MpiFamily;
  readonly rank: number;
  readonly size?: number;
  readonly localRank?: number;
  readonly localSize?: number;
}

type Variables = Partial<Record<"size" | "localRank" | "localSize", string>> & { readonly rank: string };

/** The first whose `rank` is set counts: mpirun within a Slurm job sets Slurm's variables too. */
const launchers: readonly (Pick<Launch, "launcher" | "family"> & { readonly variables: Variables })[] = [
  {
    launcher: "Open MPI's mpirun",
    family: "openmpi",
    variables: {
      rank: "OMPI_COMM_WORLD_RANK",
      size: "OMPI_COMM_WORLD_SIZE",
      localRank: "OMPI_COMM_WORLD_LOCAL_RANK",
      localSize: "OMPI_COMM_WORLD_LOCAL_SIZE",
    },
  },
  {
    launcher: "MPICH's mpiexec",
    family: "mpich",
    variables: { rank: "PMI_RANK", size: "PMI_SIZE", localRank: "MPI_LOCALRANKID", localSize: "MPI_LOCALNRANKS" },
  },
  {
    launcher: "Slurm's srun",
    variables: { rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS", localRank: "SLURM_LOCALID" },
  },
  { launcher: "a PMIx launcher", variables: { rank: "PMIX_RANK" } },
];

export function detectLaunch(environment: NodeJS.ProcessEnv = process.env): Launch | undefined {
  const read = (name: string | undefined): number | undefined =>
    name && /^\d+$/.test(environment[name] ?? "") ? Number(environment[name]) : undefined;

  for (const { variables, ...identity } of launchers) {
    const [rank, size] = [read(variables.rank), read(variables.size)];
    // A batch script has SLURM_PROCID too, but no step.
    if (rank === undefined || (variables.size && size === undefined)) continue;
    const localRank = read(variables.localRank) ?? read("SLURM_LOCALID");
    return { ...identity, rank, size, localRank, localSize: read(variables.localSize) };
  }
  return undefined;
}
