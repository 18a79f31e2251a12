// A controller in another thread or process. It echoes every packet plus one, and does as special values say.
import { workerData } from "node:worker_threads";
import { connect, definePacket, defineStream } from "ketwork/realtime";

const { address, blocks } = workerData ?? JSON.parse(process.argv[2]);
const packet = definePacket("Count", { value: ["int", 1] });
const link = await connect(address);
const outbox = link.outgoing(defineStream({ id: 1, packet, direction: "to-server", capacity: 4 }));
const inbox = link.incoming(defineStream({ id: 2, packet, direction: "to-controller", capacity: 4 }));
await link.sync();

const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

for (;;) {
  if (blocks) inbox.waitForPacketsBlocking();
  else await inbox.waitForPackets();
  const [value] = inbox.get().value;
  if (value === -1) break;
  if (value < -1) pause(-value);
  if (blocks) outbox.sendBlocking({ value: [value + 1] });
  else await outbox.send({ value: [value + 1] });
}
link.close();
