import { z } from "zod";
import { checkOptions } from "../../extension/index.js";
import type { Link } from "../link/link.js";
import { checkName, type FieldType } from "../link/packet.js";
import { capacityOption, type Direction } from "../link/stream.js";
import type { WaitOptions } from "../link/wait.js";
import { ControllerTable, type Declaration, ServerTable, TableStreams } from "./table-ends.js";

export type ParameterDirection = Direction | "both";

type Scalar<Type extends FieldType> = Type extends "bool" ? boolean : number;

/** A number or a boolean; or, for a parameter with a `length`, an array of them. */
export type ParameterValue<Type extends FieldType, Length extends number | undefined> = Length extends undefined
  ? Scalar<Type>
  : Scalar<Type>[];

export interface ParameterOptions<Type extends FieldType, Length extends number | undefined, Way> {
  /** Makes it an array. */
  readonly length?: Length;
  /** Its value at first, and after a reset; zero unless given. */
  readonly initial?: NoInfer<Readonly<ParameterValue<Type, Length>>>;
  /** "both" unless given. */
  readonly direction?: Way;
  /** How many values may be on their way when it is used outside a table; 1024 unless given. */
  readonly capacity?: number;
}

/** A parameter on the server's end of a link. */
export interface ServerParameter<Value> {
  /** Sends a value for the controller to load. */
  push(value: Readonly<Value>, options?: WaitOptions): Promise<void>;
  /** The next value that the controller streams back. */
  fetch(options?: WaitOptions): Promise<Value>;
}

/** A parameter on the controller's end of a link. */
export interface ControllerParameter<Value> {
  readonly value: Value;
  assign(value: Readonly<Value>): void;
  /** Waits for the server's next push, and takes it as the value. */
  load(options?: WaitOptions): Promise<Value>;
  /** Sends the value. With `reset` it then goes back to the initial one. */
  streamBack(options?: WaitOptions & { readonly reset?: boolean }): Promise<void>;
}

const schema = z.object({
  length: z.int().min(1).optional(),
  initial: z.unknown().optional(),
  direction: z.enum(["to-server", "to-controller", "both"]).default("both"),
  capacity: capacityOption,
});

/** A named value that crosses a link, declared once for both ends. It holds no state: each end has its own. */
export class Parameter<
  Name extends string = string,
  Type extends FieldType = FieldType,
  Length extends number | undefined = undefined,
  Way extends ParameterDirection = "both",
> implements Declaration
{
  readonly name: Name;
  readonly type: Type;
  readonly length?: Length;
  readonly direction: Way;
  readonly initial: Readonly<ParameterValue<Type, Length>>;
  readonly #streams: TableStreams;

  constructor(name: Name, type: Type, options?: ParameterOptions<Type, Length, Way>) {
    checkName(name, "A parameter");
    const { length, direction, initial, capacity } = checkOptions(schema, options, `the parameter "${name}"`);
    this.name = name;
    this.type = type;
    this.length = length as Length;
    this.direction = direction as Way;
    this.#streams = new TableStreams(name, [{ name, type, length, direction, initial }], capacity);
    this.initial = Object.freeze(this.#streams.initialValues()[name]) as ParameterValue<Type, Length>;
  }

  /** Declares its streams on the server's end of a link, before `sync`. */
  onServer(link: Link): ServerParameter<ParameterValue<Type, Length>> {
    const { name } = this;
    const table = new ServerTable<Record<string, ParameterValue<Type, Length>>>(this.#streams, link);
    return {
      push: (value, options) => table.push({ [name]: value as ParameterValue<Type, Length> }, options),
      fetch: async (options) => (await table.fetch(options))[name],
    };
  }

  /** Declares its streams on the controller's end of a link, before `sync`. */
  onController(link: Link): ControllerParameter<ParameterValue<Type, Length>> {
    const { name } = this;
    const table = new ControllerTable<Record<string, ParameterValue<Type, Length>>>(this.#streams, link);
    return {
      get value() {
        return table.values[name];
      },
      assign: (value) => table.assign({ [name]: value as ParameterValue<Type, Length> }),
      load: async (options) => (await table.load(options))[name],
      streamBack: (options) => table.streamBack(options),
    };
  }
}
