import type { Tokens } from "./tokens.js";
import { type Expression, type Selection, type TypeName, type TypeSyntax, typeNames } from "./tree.js";

const loosestFirst = ["++", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const precedences = new Map(
  loosestFirst.flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level] as const)),
);
const unsupportedSuffixes = new Set(["im", "dt", "ns", "us", "µs", "ms", "s"]);

export function isTypeName(word: string): word is TypeName {
  return (typeNames as readonly string[]).includes(word);
}

export class ExpressionParser {
  /** `^` is a power in version 2, and exclusive or in version 3. */
  version: 2 | 3 = 3;

  constructor(private readonly tokens: Tokens) {}

  expression(): Expression {
    return this.tokens.nested(() => this.binary(0));
  }

  parenthesized(): Expression {
    this.tokens.expect("(");
    const expression = this.expression();
    this.tokens.expect(")");
    return expression;
  }

  /** A name, with any indices that follow it. */
  operand(name = this.tokens.take("name")): Expression {
    return this.indexed({ kind: "name", name });
  }

  /** The `[n]` of a type or a register, if there is one. */
  width(): Expression | undefined {
    if (!this.tokens.accept("[")) return undefined;
    const width = this.expression();
    this.tokens.expect("]");
    return width;
  }

  type(): TypeSyntax {
    const name = this.tokens.text;
    if (!isTypeName(name)) {
      const message = `The type "${name}" is not supported. Use one of ${typeNames.join(", ")}.`;
      throw this.tokens.error(message, this.tokens.line, "UNSUPPORTED");
    }
    this.tokens.next();
    return { name, width: this.width() };
  }

  /** An index, a set or a range, in square brackets. */
  selection(): Selection {
    const { tokens } = this;
    const part = () => (tokens.at(":") || tokens.at("]") ? undefined : this.expression());
    tokens.expect("[");
    const parts = [part()];
    while (parts.length < 3 && tokens.accept(":")) parts.push(part());
    const [start, second, third] = parts;
    if (parts.length === 1 && !start) throw tokens.unexpected("an index");
    tokens.expect("]");
    if (parts.length === 1 && start) return start;
    return parts.length === 2
      ? { kind: "range", start, end: second }
      : { kind: "range", start, step: second, end: third };
  }

  private binary(lowest: number): Expression {
    let left = this.unary();
    while (true) {
      const precedence = precedences.get(this.tokens.text);
      if (precedence === undefined || precedence < lowest) return left;
      const operator = this.tokens.next();
      const right = this.tokens.nested(() => this.binary(precedence + 1));
      left = { kind: "binary", operator, left, right };
    }
  }

  private unary(): Expression {
    const { tokens } = this;
    if (tokens.at("-") || tokens.at("+") || tokens.at("!") || tokens.at("~")) {
      const operator = tokens.next();
      return { kind: "unary", operator, operand: tokens.nested(() => this.unary()) };
    }
    const left = this.indexed(this.primary());
    if (!tokens.accept("**") && !(this.version === 2 && tokens.accept("^"))) return left;
    return { kind: "binary", operator: "**", left, right: tokens.nested(() => this.unary()) };
  }

  private indexed(base: Expression): Expression {
    let expression = base;
    while (this.tokens.at("[")) expression = { kind: "index", base: expression, selection: this.selection() };
    return expression;
  }

  private primary(): Expression {
    const { tokens } = this;
    if (tokens.kind === "number") return this.number();
    if (tokens.kind === "string") return this.bitString();
    if (tokens.at("(")) return this.parenthesized();
    if (tokens.at("{")) return { kind: "set", items: tokens.bracketedList("{", "}", () => this.expression()) };
    if (tokens.kind !== "name") throw tokens.unexpected("a value");
    if (this.version === 3 && isTypeName(tokens.text)) return this.cast();
    const name = tokens.next();
    if (!tokens.at("(")) return { kind: "name", name };
    return { kind: "call", name, parameters: tokens.bracketedList("(", ")", () => this.expression()) };
  }

  /** People name a gate's parameter `angle`, so a type's name is a cast only before a bracket. */
  private cast(): Expression {
    const type = this.type();
    if (!type.width && !this.tokens.at("(")) return { kind: "name", name: type.name };
    return { kind: "cast", type, operand: this.parenthesized() };
  }

  private number(): Expression {
    const { tokens } = this;
    const digits = tokens.next().replaceAll("_", "");
    const value = Number(digits);
    if (Number.isNaN(value)) throw tokens.error(`"${digits}" is not a number.`);
    if (unsupportedSuffixes.has(tokens.text)) {
      const message = `"${digits}${tokens.text}": durations and complex numbers are not supported as values.`;
      throw tokens.error(message, tokens.line, "UNSUPPORTED");
    }
    return /^(?:\d+$|0[xXbBo])/.test(digits) ? { kind: "integer", value, digits } : { kind: "float", value };
  }

  private bitString(): Expression {
    const digits = this.tokens.text.slice(1, -1).replaceAll("_", "");
    if (!/^[01]+$/.test(digits)) throw this.tokens.unexpected("a string of 0s and 1s");
    this.tokens.next();
    return { kind: "bit-string", digits };
  }
}
