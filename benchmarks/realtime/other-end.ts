// The second process of a real-time benchmark: `other-end.ts ROLE ADDRESS COUNT`.
import { connect as connectSocket } from "node:net";
import { connect, type TransportAddress } from "ketwork/realtime";
import { packet, pings, pongs, type Role } from "./streams.js";

const role = process.argv[2] as Role;
const address: TransportAddress = JSON.parse(process.argv[3]);
const count = Number(process.argv[4]);

async function play(): Promise<void> {
  const link = await connect(address);
  const [inbox, outbox] = [link.incoming(pings), link.outgoing(pongs)];
  await link.sync();
  const draft = packet.create();
  const echoes = role.startsWith("echo");
  const blocks = role.endsWith("blocking");
  for (let number = 0; number < count; number++) {
    if (echoes && blocks) inbox.waitForPacketsBlocking();
    else if (echoes) await inbox.waitForPackets();
    if (echoes) inbox.get(0, draft);
    else draft.number[0] = number;
    if (blocks) outbox.sendBlocking(draft);
    else await outbox.send(draft);
  }
  link.close();
}

if (role === "bare-echo") {
  const socket = connectSocket({ host: "127.0.0.1", port: Number(address.port), noDelay: true });
  socket.on("data", (bytes) => socket.write(bytes));
} else {
  await play();
}
