const WIDTH = 30;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\u001b[K";

export interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Draws only on a terminal, and only once a job has lasted long enough to be worth watching. */
export class ProgressBar {
  #lastDrawn = performance.now();
  #isVisible = false;

  constructor(
    private readonly label: string,
    private readonly terminal: Terminal = process.stderr,
  ) {}

  update(fraction: number): void {
    if (!this.terminal.isTTY || performance.now() - this.#lastDrawn < REDRAW_MS) return;
    const bar = "#".repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, "-");
    this.terminal.write(`${ERASE_LINE}${this.label} [${bar}] ${Math.floor(fraction * 100)}%`);
    this.#lastDrawn = performance.now();
    this.#isVisible = true;
  }

  erase(): void {
    if (this.#isVisible) this.terminal.write(ERASE_LINE);
    this.#isVisible = false;
  }
}
