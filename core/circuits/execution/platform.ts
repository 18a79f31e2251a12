import { KetworkError, type Resolved, type Runtime } from "../../extension/index.js";
import { type Backend, type BackendChoice, backends, type Workload } from "../backend.js";
import { refusalCode } from "../capacity.js";

export interface Target {
  readonly name: string;
  readonly numQpus: number;
}

let target: BackendChoice | undefined;

export function currentTarget(): BackendChoice {
  return target ?? (process.env.KETWORK_BACKEND || "auto");
}

/** Sets the backend of every later call that names none. It goes before `KETWORK_BACKEND`. */
export function setTarget(choice: BackendChoice): void {
  backends.resolve(choice).release();
  target = choice;
}

export function resetTarget(): void {
  target = undefined;
}

/** The backend of a call that names none. */
export function getTarget(): Target {
  const { name, instance, release } = backends.resolve(currentTarget());
  const { numQpus } = instance;
  release();
  return { name, numQpus };
}

function checkAccepts({ name, instance }: Resolved<Backend>, workload: Workload, qpuId: number): void {
  const refusal = instance.refusal(workload);
  if (refusal !== undefined) {
    const code = refusalCode(instance.capabilities, workload.circuit.numQubits);
    throw new KetworkError(code, `The backend "${name}" ${refusal}.`);
  }
  if (qpuId < instance.numQpus) return;
  const message = `qpuId is ${qpuId}, but the backend "${name}" has only QPUs 0 to ${instance.numQpus - 1}.`;
  throw new KetworkError("INVALID_OPTION", message);
}

/** The backend that will do the job. The caller releases it. */
export function openBackend(
  choice: BackendChoice,
  workload: Workload,
  { runtime, qpuId }: { readonly runtime?: Runtime; readonly qpuId: number },
): Resolved<Backend> {
  const named = backends.in(runtime).resolve(choice);
  let delegated: Resolved<Backend> | undefined;
  const release = (): void => {
    delegated?.release();
    named.release();
  };
  try {
    delegated = named.instance.delegate?.(workload);
    const chosen = delegated ?? named;
    checkAccepts(chosen, workload, qpuId);
    return { name: chosen.name, instance: chosen.instance, release };
  } catch (error) {
    release();
    throw error;
  }
}
