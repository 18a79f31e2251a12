import { receiveMessageOnPort } from "node:worker_threads";

/** A link between worker threads. `ports[r]` leads to rank r. */
export function threadLink(rank, ports, extras = {}) {
  return {
    rank,
    size: ports.length,
    send: (message, to) => ports[to].postMessage(message, [message.buffer]),
    receive: (from) => receiveMessageOnPort(ports[from])?.message,
    ...extras,
  };
}

/** For each rank, its ports. */
export function connectRanks(size) {
  const ports = Array.from({ length: size }, () => Array.from({ length: size }));
  for (let a = 0; a < size; a++) {
    for (let b = 0; b < a; b++) ({ port1: ports[a][b], port2: ports[b][a] } = new MessageChannel());
  }
  return ports;
}
