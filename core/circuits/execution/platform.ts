import { abortedError, KetworkError, type Resolved, type Runtime } from "../../extension/index.js";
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

/** The end of each QPU's queue, by its name. The owner is a runtime, or a backend that the user made. */
const queueEnds = new WeakMap<object, Map<string, Promise<unknown>>>();

function waitFor(turn: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  if (!signal) return turn;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortedError(signal));
    signal.addEventListener("abort", abort, { once: true });
    turn.then(resolve).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Runs `work` after the jobs that were queued on this QPU before it. An abort leaves the queue at once. */
export function enqueue<Result>(
  owner: object,
  qpu: string,
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const ends = queueEnds.get(owner) ?? new Map<string, Promise<unknown>>();
  queueEnds.set(owner, ends);
  const turn = ends.get(qpu) ?? Promise.resolve();
  const result = waitFor(turn, signal).then(work);
  // It settles with no value, so that the queue keeps no result alive.
  const end = Promise.allSettled([turn, result]).then(() => {});
  ends.set(qpu, end);
  return result;
}
