import type { Communicator } from "../../../core/comm/index.js";
import { messageOf } from "../../../core/extension/index.js";
import { nativeBuffer } from "../../comm/buffers.js";
import type { Engine } from "../engine.js";
import type { CourierHandle, Deliver, SlicingHandle } from "./functions.js";
import type { Placement } from "./placement.js";

const couriers = new WeakMap<Engine, CourierHandle>();

function courierOf(engine: Engine): CourierHandle {
  const courier = couriers.get(engine) ?? engine.sliced.createCourier();
  couriers.set(engine, courier);
  return courier;
}

function deliveryBy(comm: Communicator): Deliver {
  return (peer, sendHandle, receiveHandle, done) => {
    const [send, receive] = [nativeBuffer(sendHandle), nativeBuffer(receiveHandle)];
    const release = (): void => {
      send.dispose();
      receive.dispose();
    };
    if (done) {
      const exchanged = comm.exchangeAsync(peer, send, receive).finally(release);
      exchanged.then(
        () => done(),
        (error) => done(messageOf(error)),
      );
      return;
    }
    try {
      comm.exchange(peer, send, receive);
    } finally {
      release();
    }
  };
}

/** Makes a state or a batch whose messages go through `comm`, which nothing else may be using meanwhile. */
export function createSliced<Handle>(
  { engine, settings }: Placement,
  comm: Communicator,
  create: (slicing: SlicingHandle) => Handle,
): Handle {
  const slicing = engine.sliced.createSlicing(courierOf(engine), settings, deliveryBy(comm));
  try {
    return create(slicing);
  } finally {
    engine.sliced.disposeSlicing(slicing);
  }
}
