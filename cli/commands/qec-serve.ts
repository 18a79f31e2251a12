import { Command } from "commander";
import { parseDem } from "../../registry/entries/qec.js";
import { serveDecoder, type TransportAddress, transports } from "../../registry/entries/realtime.js";
import { readBytes } from "../../registry/files.js";
import { chooseDecoder } from "../decoder-choice.js";
import { collectOption, wholeNumber } from "../flags.js";
import { type Invocation, withAction } from "../invocation.js";
import { takesOption } from "../plugin-options.js";
import { stopwatch } from "../stopwatch.js";

interface ServeFlags {
  readonly dem: string;
  readonly decoder: string;
  readonly transport: string;
  readonly transportOption?: Readonly<Record<string, unknown>>;
  readonly connections?: number;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** A secret comes from the environment, because other users can read a command line. */
function chooseTransport({ transport, transportOption }: ServeFlags): TransportAddress {
  const secret = process.env.KETWORK_LINK_SECRET;
  const takesSecret = Boolean(secret) && takesOption(transports.describe(transport), "secret");
  return { ...(takesSecret && { secret }), ...transportOption, name: transport };
}

async function serve(invocation: Invocation<ServeFlags>): Promise<void> {
  const { flags } = invocation;
  const model = parseDem(await readBytes(flags.dem));
  const server = await serveDecoder(model, {
    decoder: chooseDecoder(invocation),
    transport: chooseTransport(flags),
    connections: flags.connections,
  });
  const elapsed = stopwatch();
  const stop = (): void => void server.close();
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  invocation.print(
    { address: server.address, detectors: model.numDetectors, observables: model.numObservables },
    ({ address, detectors }) => `Decoding shots of ${detectors} detectors at ${JSON.stringify(address)}.`,
  );
  await server.closed;
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
  invocation.print(
    { ...server.tally, seconds: elapsed() },
    ({ shots, rounds, connections, failures }) =>
      `Decoded ${shots} shots, in ${rounds} rounds, for ${connections} controllers; ${failures} links failed.`,
  );
}

export function qecServeCommand(): Command {
  const command = new Command("serve")
    .description("decode rounds of detection events as controllers send them, until Ctrl-C")
    .requiredOption("--dem <file>", "the detector error model")
    .requiredOption("--decoder <name>", "such as sliding-window, which answers while a shot runs, or matching")
    .option("--transport <name>", "see `ketwork plugins transports`", "tcp")
    .option("--transport-option <key=value>", "set an option of the transport, such as port; repeatable", collectOption)
    .option("--connections <n>", "stop once this many controllers have come and gone", wholeNumber(1));
  return withAction<ServeFlags>(command, { hasPlugin: true, run: serve });
}
