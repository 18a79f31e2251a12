import { z } from "zod";
import { StatementParser } from "../../circuits/qasm/syntax/statement-parser.js";
import type { TypeSyntax } from "../../circuits/qasm/syntax/tree.js";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { decodeText, type TextSource } from "../../io/index.js";
import type { Link } from "../link/link.js";
import { checkName, type FieldType } from "../link/packet.js";
import { capacityOption } from "../link/stream.js";
import { Parameter, type ParameterDirection, type ParameterValue } from "./parameter.js";
import { ControllerTable, ServerTable, TableStreams } from "./table-ends.js";

type AnyParameter = Parameter<string, FieldType, number | undefined, ParameterDirection>;

/** The values of those of the parameters whose direction is not `Except`, by name. */
export type TableValues<Members extends AnyParameter, Except = never> = {
  [Member in Members as Member["direction"] extends Except ? never : Member["name"]]: Member extends Parameter<
    string,
    infer Type,
    infer Length,
    ParameterDirection
  >
    ? ParameterValue<Type, Length>
    : never;
};

export interface ParameterTableOptions {
  /** How many sets of values may be on their way, in each direction; 1024 unless given. */
  readonly capacity?: number;
}

const schema = z.object({ capacity: capacityOption });

function fieldTypeOf({ name, width }: TypeSyntax): FieldType {
  if (name === "float" || name === "angle") return "fixed";
  return name === "bool" || (name === "bit" && width === undefined) ? "bool" : "int";
}

function checkMembers(table: string, parameters: readonly AnyParameter[]): void {
  if (!Array.isArray(parameters) || parameters.length === 0 || !parameters.every((one) => one instanceof Parameter)) {
    const message = `The table "${table}" needs an array of one or more Parameters, but got ${showValue(parameters)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const names = new Set<string>();
  for (const { name } of parameters) {
    if (names.has(name)) throw new KetworkError("DUPLICATE_NAME", `The table "${table}" has "${name}" twice.`);
    names.add(name);
  }
}

/** Parameters that travel together, in one packet each way. It is declared once, for both ends. */
export class ParameterTable<Members extends AnyParameter = AnyParameter> {
  readonly name: string;
  readonly parameters: readonly Members[];
  readonly #streams: TableStreams;

  constructor(name: string, parameters: readonly Members[], options?: ParameterTableOptions) {
    checkName(name, "A parameter table");
    checkMembers(name, parameters);
    const { capacity } = checkOptions(schema, options, `the table "${name}"`);
    this.name = name;
    this.parameters = Object.freeze([...parameters]);
    this.#streams = new TableStreams(name, parameters, capacity);
  }

  /** A parameter for each `input` of an OpenQASM program: `fixed` for a float or an angle, and `int` or `bool`. */
  static fromQasm(name: string, source: TextSource, options?: ParameterTableOptions): ParameterTable<Parameter> {
    const parameters: Parameter[] = [];
    for (const statement of new StatementParser(decodeText(source)).statements()) {
      if (statement.kind !== "variable" || statement.role !== "input") continue;
      parameters.push(new Parameter(statement.name, fieldTypeOf(statement.type)));
    }
    if (parameters.length > 0) return new ParameterTable(name, parameters, options);
    throw new KetworkError("INVALID_ARGUMENT", "The program has no inputs. Declare one, as in `input float theta;`.");
  }

  /** Declares its streams on the server's end of a link, before `sync`. */
  onServer(link: Link): ServerTable<TableValues<Members, "to-server">, TableValues<Members, "to-controller">> {
    return new ServerTable(this.#streams, link);
  }

  /** Declares its streams on the controller's end of a link, before `sync`. */
  onController(link: Link): ControllerTable<TableValues<Members>> {
    return new ControllerTable(this.#streams, link);
  }
}
