import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { checkName, PacketCodec, type PacketFields, type PacketType } from "./packet.js";

export type Direction = "to-server" | "to-controller";

/** A one-way flow of packets of one type. It has an `id`, or else a `name`, for which `sync` finds a free id. */
export interface StreamDefinition<Fields extends PacketFields = PacketFields> {
  /** From 1 to 1023. */
  readonly id?: number;
  readonly name?: string;
  readonly packet: PacketType<Fields>;
  readonly direction: Direction;
  /** How many packets its cyclic buffer holds; 1024 unless given. */
  readonly capacity?: number;
}

export interface Stream<Fields extends PacketFields = PacketFields> extends StreamDefinition<Fields> {
  readonly capacity: number;
}

export const MAX_STREAM_ID = 1023;
const MAX_CAPACITY = 2 ** 18;

export const capacityOption = z.int().min(1).max(MAX_CAPACITY).default(1024);
export const directionOption = z.enum(["to-server", "to-controller"]);

const schema = z
  .object({
    id: z.int().min(1).max(MAX_STREAM_ID).optional(),
    name: z.string().optional(),
    packet: z.instanceof(PacketCodec, { error: "expected the result of definePacket" }),
    direction: directionOption,
    capacity: capacityOption,
  })
  .refine(({ id, name }) => (id === undefined) !== (name === undefined), "give exactly one of id and name");

/** Declares a stream, for both ends. */
export function defineStream<Fields extends PacketFields>(definition: StreamDefinition<Fields>): Stream<Fields> {
  if (definition === undefined) {
    const message = `A stream needs { id, packet, direction }, but got ${showValue(definition)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const checked = checkOptions(schema, definition, "defineStream");
  if (checked.name !== undefined) checkName(checked.name, "A stream");
  return Object.freeze({ ...checked, packet: definition.packet });
}

/** How messages name a stream. No two streams of a link have the same label. */
export function labelOf({ id, name, direction }: Pick<Stream, "id" | "name" | "direction">): string {
  return id === undefined ? `stream "${name}" (${direction})` : `stream ${id}`;
}
