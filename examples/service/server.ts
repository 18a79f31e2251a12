// An HTTP service that goes on answering while its jobs run: `npx tsx examples/service/server.ts [PORT]`.
//   POST /jobs       { "kind": "sample", "qasm": "..." } or { "kind": "memory", "distance": 7, "noise": 0.003 }
//   GET /jobs/ID     its state, progress and result
//   DELETE /jobs/ID  cancels it, and forgets it
// It has no accounts, so it listens on this machine only.
import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { z } from "ketwork/plugin";
import { Job, jobRequest } from "./jobs.js";

const MOST_BODY_BYTES = 2 ** 20;
const MOST_RUNNING = 4;
const MOST_KEPT = 1000;

type Answer = [status: number, body: object];

const jobs = new Map<string, Job>();

/** Undefined if it is too long. It is still read to its end, so that the client gets the answer. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request) {
    size += piece.length;
    if (size <= MOST_BODY_BYTES) pieces.push(piece);
  }
  return size <= MOST_BODY_BYTES ? Buffer.concat(pieces).toString() : undefined;
}

async function submit(request: IncomingMessage): Promise<Answer> {
  const body = await readBody(request);
  if (body === undefined) return [413, { error: `A request may have ${MOST_BODY_BYTES} bytes.` }];
  const checked = jobRequest.safeParse(JSON.parse(body));
  if (!checked.success) return [400, { error: z.prettifyError(checked.error) }];

  const ended = [...jobs].filter(([, job]) => job.state !== "running").map(([id]) => id);
  if (jobs.size - ended.length >= MOST_RUNNING) return [503, { error: "Too many jobs are running. Try again later." }];
  if (jobs.size >= MOST_KEPT) jobs.delete(ended[0]);
  const id = randomUUID();
  jobs.set(id, new Job(checked.data));
  return [202, { id }];
}

async function route(request: IncomingMessage): Promise<Answer> {
  const { method, url = "" } = request;
  if (method === "POST" && url === "/jobs") return submit(request);
  const id = url.replace(/^\/jobs\//, "");
  const job = jobs.get(id);
  if (!job) return [404, { error: "There is no such job." }];
  if (method === "GET") return [200, job];
  if (method !== "DELETE") return [405, { error: "A job takes GET and DELETE." }];
  await job.cancel();
  jobs.delete(id);
  return [200, job];
}

const server = createServer(async (request, response) => {
  const [status, body] = await route(request).catch((error): Answer => [400, { error: String(error) }]);
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
});

server.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
