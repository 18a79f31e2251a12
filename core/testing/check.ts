import { KetworkError } from "../extension/index.js";

/** One test of a conformance kit. Hand it to any runner: `test(name, run)`. */
export interface ConformanceCheck {
  readonly name: string;
  /** Rejects with what was expected and what came, if the plugin is at fault. */
  readonly run: () => Promise<void>;
}

export function check(name: string, body: () => unknown): ConformanceCheck {
  const run = async (): Promise<void> => {
    await body();
  };
  return { name, run };
}

/** For what a plugin does not claim to do: it passes if the answer is right, or is refused with `UNSUPPORTED`. */
export function checkOrRefusal(name: string, body: () => unknown): ConformanceCheck {
  return check(`${name}, or refuses to`, async () => {
    try {
      await body();
    } catch (error) {
      if (!(error instanceof KetworkError && error.code === "UNSUPPORTED")) throw error;
    }
  });
}
