import { Runtime } from "ketwork";
import { createSampler, decoders, demFromMemoryCircuit, getDecoder, parseDem } from "ketwork/qec";
import { connect, connectToDecoder, serveDecoder } from "ketwork/realtime";
import { expect, test } from "vitest";
import { decodingStreams } from "../../../core/realtime/decoding/protocol.js";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { closing, TRANSPORTS } from "../../support/links.js";

const model = demFromMemoryCircuit({ name: "surface", distance: 3 }, { rounds: 6, noise: 0.01, decompose: true });
const { detections } = createSampler(model, { seed: 5 }).sample(20);
const windows = { decoder: "matching", windowSize: 3 };

/** Pushes a shot in pieces of these sizes, all at once, and gives the answers. */
function pushAll(remote, events, sizes) {
  const starts = sizes.map((_, index) => sizes.slice(0, index).reduce((sum, size) => sum + size, 0));
  return Promise.all(sizes.map((size, index) => remote.push(events.subarray(starts[index], starts[index] + size))));
}

test.each(TRANSPORTS)("over %s, every round's answer is that of a local stream", async (transport) => {
  using decoder = getDecoder("sliding-window", model, windows);
  const server = closing(await serveDecoder(model, { decoder, transport, connections: 2 }));
  const remotes = await Promise.all(range(2).map(() => connectToDecoder(server.address)));
  const serve = async (remote, parity) => {
    for (const shot of range(20).filter((number) => number % 2 === parity)) {
      const [stream, events] = [decoder.openStream(), [...detections.row(shot)]];
      const expected = decoder.roundSizes.map((size) => {
        stream.push(events.splice(0, size));
        return { observables: stream.observables.slice(), done: stream.done, converged: stream.converged };
      });
      expect(await pushAll(remote, detections.row(shot), decoder.roundSizes)).toEqual(expected);
    }
    remote.close();
  };
  await Promise.all([...remotes.map(serve), server.closed]);
  expect(server.tally).toEqual({ connections: 2, shots: 20, rounds: 140, failures: 0 });
});

test.each(decoders.getRegistered())("%s answers as it does offline, however a shot is cut", async (name) => {
  using decoder = getDecoder(name, model);
  const remote = closing(await connectToDecoder(closing(await serveDecoder(model, { decoder: name })).address));
  for (const shot of range(6)) {
    const answers = await pushAll(remote, detections.row(shot), [5, 30, 13]);
    const { result, converged } = decoder.decode(detections.row(shot));
    expect(answers.map(({ done }) => done)).toEqual([false, false, true]);
    expect(answers[2]).toMatchObject({ observables: decoder.observables.multiply(result), converged });
  }
});

test.each([384, 385, 1000])("rounds and answers of %i bits take as many packets as they need", async (size) => {
  const wide = parseDem(
    range(size)
      .map((n) => `error(0.1) D${n} L${size - 1 - n}`)
      .join("\n"),
  );
  const remote = closing(await connectToDecoder(closing(await serveDecoder(wide, { decoder: "qldpc" })).address));
  const events = range(size).map((n) => Number(n % 7 === 0));
  expect([remote.numDetectors, remote.numObservables]).toEqual([size, size]);
  await expect(remote.push([...events, 0])).rejects.toEqual(failure("INVALID_ARGUMENT", /lacks/));
  await expect(remote.push(events.with(3, 2))).rejects.toEqual(failure("INVALID_ARGUMENT", /Entry 3/));
  expect([...(await remote.push(events)).observables]).toEqual(events.toReversed());
});

test("a controller that misbehaves is dropped and logged, and the others go on", async () => {
  using runtime = new Runtime();
  const warnings = [];
  runtime.logger.configure({ onLog: ({ message }) => warnings.push(message) });
  const stop = new AbortController();
  const server = await serveDecoder(model, { decoder: "matching", runtime, signal: stop.signal });
  const [good, quitter] = [closing(await connectToDecoder(server.address)), await connectToDecoder(server.address)];
  await Promise.all([good, quitter].map((remote) => remote.push(detections.row(0).subarray(0, 8))));
  quitter.close();

  const bad = closing(await connect(server.address));
  const [events, corrections] = [bad.outgoing(decodingStreams.events), bad.incoming(decodingStreams.corrections)];
  bad.incoming(decodingStreams.sizes);
  await bad.sync();
  await events.send({ count: [-1], flags: [1, 0, 0], bits: new Uint8Array(384) });
  await expect(corrections.receive()).rejects.toEqual(failure("DISCONNECTED"));

  expect((await good.push(detections.row(0).subarray(8))).done).toBe(true);
  expect(warnings).toEqual([expect.stringMatching(/has closed/), expect.stringMatching(/a piece of -1 bits/)]);
  stop.abort();
  await server.closed;
  expect(server.tally).toMatchObject({ connections: 3, shots: 1, failures: 2 });
  await expect(good.push([0])).rejects.toEqual(failure("DISCONNECTED"));
});
