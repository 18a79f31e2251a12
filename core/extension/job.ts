/** How the caller of an asynchronous job stops it and watches it. */
export interface JobControl {
  readonly signal?: AbortSignal;
  /** Called with the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}
