import { ExpressionParser, isTypeName } from "./expression-parser.js";
import { Tokens } from "./tokens.js";
import type { Block, Expression, Modifier, Statement, SwitchCase } from "./tree.js";

const CALIBRATION = "Remove the calibrations; a simulator has no pulses.";
const unsupported = new Map([
  ["def", 'Write the subroutine as a "gate", or in place.'],
  ["return", 'Write the subroutine as a "gate", or in place.'],
  ["extern", "Call outside code from a kernel instead."],
  ["array", "Use separate variables."],
  ["complex", "Use two floats."],
  ["end", 'Put the rest of the program under an "if".'],
  ["cal", CALIBRATION],
  ["defcal", CALIBRATION],
  ["defcalgrammar", CALIBRATION],
]);
const modifierNames = new Set(["ctrl", "negctrl", "inv", "pow"]);
const ASSIGNMENT = /^(?:\*\*|<<|>>|[-+*/%^&|])?=$/;

/** Reads both versions with one grammar. It hands out a statement at a time, so a long file is never held as a tree. */
export class StatementParser {
  private readonly tokens: Tokens;
  private readonly expressions: ExpressionParser;
  /** A version 2 file may name a gate `box` or `inv`, so the name of a defined gate is never a keyword. */
  private readonly gateNames = new Set<string>();
  private hasHeader = false;

  constructor(text: string) {
    this.tokens = new Tokens(text);
    this.expressions = new ExpressionParser(this.tokens);
  }

  *statements(): Iterable<Statement> {
    if (this.tokens.kind === "end") throw this.tokens.error("The text holds no OpenQASM program.", 1);
    if (this.tokens.accept("OPENQASM")) this.header();
    while (this.tokens.text !== "") yield this.statement();
  }

  private header(): void {
    const { line } = this.tokens;
    const version = this.tokens.take("number");
    if (!/^[23](\.\d+)?$/.test(version)) {
      throw this.tokens.error(`OpenQASM ${version} is not supported; versions 2 and 3 are.`, line, "UNSUPPORTED");
    }
    this.expressions.version = version.startsWith("2") ? 2 : 3;
    this.hasHeader = true;
    this.tokens.expect(";");
  }

  private statement(): Statement {
    const { line, text } = this.tokens;
    if (text === "{") return { kind: "block", line, body: this.body() };
    const isKeyword = !this.gateNames.has(text);
    const compound = isKeyword ? this.compound(line) : undefined;
    if (compound) return compound;
    const simple = (isKeyword ? (this.declaration(line) ?? this.instruction(line)) : undefined) ?? this.named(line);
    this.tokens.expect(";");
    return simple;
  }

  /** One statement, or several in braces. */
  private body(): Block {
    const { tokens } = this;
    return tokens.nested(() => {
      if (!tokens.accept("{")) return [this.statement()];
      const statements: Statement[] = [];
      while (!tokens.at("}") && tokens.kind !== "end") statements.push(this.statement());
      tokens.expect("}");
      return statements;
    });
  }

  /** The statements that end in a body rather than a semicolon. */
  private compound(line: number): Statement | undefined {
    const { tokens, expressions } = this;
    if (tokens.accept("gate")) return { kind: "gate", line, ...this.signature("{"), body: this.body() };
    if (tokens.accept("for")) return this.forLoop(line);
    if (tokens.accept("switch")) return this.switchStatement(line);
    if (tokens.accept("while")) {
      return { kind: "while", line, condition: expressions.parenthesized(), body: this.body() };
    }
    if (tokens.accept("if")) {
      const condition = expressions.parenthesized();
      return { kind: "if", line, condition, body: this.body(), otherwise: tokens.accept("else") ? this.body() : [] };
    }
    if (!tokens.accept("box")) return undefined;
    this.skipDuration();
    return { kind: "block", line, body: this.body() };
  }

  private signature(closer: string): { name: string; angles: string[]; qubits: string[] } {
    const { tokens } = this;
    const takeName = () => tokens.take("name");
    const name = takeName();
    const angles = tokens.at("(") ? tokens.bracketedList("(", ")", takeName) : [];
    const qubits = tokens.listUntil(closer, takeName);
    if (!tokens.at(closer)) throw tokens.unexpected(`"${closer}"`);
    this.gateNames.add(name);
    return { name, angles, qubits };
  }

  private forLoop(line: number): Statement {
    const { tokens, expressions } = this;
    if (isTypeName(tokens.text)) expressions.type();
    const name = tokens.take("name");
    tokens.expect("in");
    const values = tokens.at("[") ? expressions.selection() : expressions.expression();
    return { kind: "for", line, name, values, body: this.body() };
  }

  private switchStatement(line: number): Statement {
    const { tokens, expressions } = this;
    const subject = expressions.parenthesized();
    const cases: SwitchCase[] = [];
    tokens.expect("{");
    while (tokens.accept("case")) {
      cases.push({ values: tokens.listUntil("{", () => expressions.expression()), body: this.body() });
    }
    const otherwise = tokens.accept("default") ? this.body() : [];
    tokens.expect("}");
    return { kind: "switch", line, subject, cases, otherwise };
  }

  private declaration(line: number): Statement | undefined {
    const { tokens, expressions } = this;
    if (tokens.accept("qreg")) return { kind: "qubits", line, name: tokens.take("name"), width: expressions.width() };
    if (tokens.accept("creg")) return { kind: "bits", line, name: tokens.take("name"), width: expressions.width() };
    if (tokens.accept("qubit")) return { kind: "qubits", line, width: expressions.width(), name: tokens.take("name") };
    if (tokens.accept("opaque")) return { kind: "gate", line, ...this.signature(";") };
    if (tokens.accept("include")) return this.include(line);
    if (tokens.accept("const")) return this.variable(line, "const");
    if (tokens.accept("input")) return this.variable(line, "input");
    if (tokens.accept("output") || isTypeName(tokens.text)) return this.variable(line, "mutable");
    if (!tokens.accept("let")) return undefined;
    const name = tokens.take("name");
    tokens.expect("=");
    return { kind: "alias", line, name, value: expressions.expression() };
  }

  private include(line: number): Statement {
    const file = this.tokens.take("string").slice(1, -1);
    if (file !== "qelib1.inc" && file !== "stdgates.inc") {
      const message = `Cannot include "${file}": only qelib1.inc and stdgates.inc are built in. Paste its text in.`;
      throw this.tokens.error(message, line, "UNSUPPORTED");
    }
    if (file === "qelib1.inc" && !this.hasHeader) this.expressions.version = 2;
    return { kind: "block", line, body: [] };
  }

  private variable(line: number, role: Statement<"variable">["role"]): Statement {
    const { tokens, expressions } = this;
    const type = expressions.type();
    const name = tokens.take("name");
    const hasValue = role !== "input" && tokens.accept("=");
    if (role === "const" && !hasValue) throw tokens.unexpected('"="');
    const isRegister = type.name === "bit" && role === "mutable";
    if (hasValue && tokens.accept("measure")) {
      if (!isRegister) throw tokens.error(`Only a "bit" can take a measurement; "${name}" is not one.`, line);
      return { kind: "bits", line, name, width: type.width, measured: expressions.operand() };
    }
    const value = hasValue ? expressions.expression() : undefined;
    if (isRegister) return { kind: "bits", line, name, width: type.width, value };
    return { kind: "variable", line, name, type, role, value };
  }

  private instruction(line: number): Statement | undefined {
    const { tokens, expressions } = this;
    if (tokens.at(";")) return { kind: "block", line, body: [] };
    if (tokens.accept("reset")) return { kind: "reset", line, operands: this.operands() };
    if (tokens.accept("barrier")) return { kind: "barrier", line, operands: this.operands() };
    if (tokens.accept("break")) return { kind: "jump", line, keyword: "break" };
    if (tokens.accept("continue")) return { kind: "jump", line, keyword: "continue" };
    if (tokens.accept("measure")) {
      const source = expressions.operand();
      return { kind: "measure", line, source, target: tokens.accept("->") ? expressions.operand() : undefined };
    }
    if (!tokens.accept("stretch") && !tokens.accept("duration")) return undefined;
    while (!tokens.at(";") && tokens.kind !== "end") tokens.next();
    return { kind: "block", line, body: [] };
  }

  /** A gate call, a delay or an assignment: each begins with a name that is no keyword. */
  private named(line: number): Statement {
    const { tokens } = this;
    if (tokens.kind !== "name") throw tokens.unexpected("a statement");
    if (tokens.at("OPENQASM")) throw tokens.error('"OPENQASM" must be the first statement.');
    const cure = this.gateNames.has(tokens.text) ? undefined : unsupported.get(tokens.text);
    if (cure) throw tokens.error(`"${tokens.text}" is not supported. ${cure}`, line, "UNSUPPORTED");
    const name = tokens.next();
    if (name === "delay" && tokens.at("[")) {
      this.skipDuration();
      return { kind: "delay", line, operands: this.operands() };
    }
    return tokens.at("[") || ASSIGNMENT.test(tokens.text) ? this.assignment(line, name) : this.call(line, name);
  }

  private assignment(line: number, name: string): Statement {
    const { tokens, expressions } = this;
    const target = expressions.operand(name);
    if (!ASSIGNMENT.test(tokens.text)) throw tokens.unexpected('"="');
    const operator = tokens.next().slice(0, -1);
    if (!operator && tokens.accept("measure")) return { kind: "measure", line, source: expressions.operand(), target };
    const right = expressions.expression();
    const value: Expression = operator ? { kind: "binary", operator, left: target, right } : right;
    return { kind: "assignment", line, target, value };
  }

  private call(line: number, firstName: string): Statement {
    const { tokens, expressions } = this;
    const modifiers: Modifier[] = [];
    for (let name = firstName; ; name = tokens.take("name")) {
      const angles = tokens.at("(") ? tokens.bracketedList("(", ")", () => expressions.expression()) : [];
      if (!tokens.accept("@")) return { kind: "call", line, name, modifiers, angles, operands: this.operands() };
      const [fewest, most] = [name === "pow" ? 1 : 0, name === "inv" ? 0 : 1];
      if (!modifierNames.has(name) || angles.length < fewest || angles.length > most) {
        throw tokens.error(
          `Before "@" must come inv, pow(k), ctrl, ctrl(n), negctrl or negctrl(n), not this "${name}".`,
        );
      }
      modifiers.push({ name: name as Modifier["name"], argument: angles[0] });
    }
  }

  private operands(): Expression[] {
    return this.tokens.listUntil(";", () => this.expressions.operand());
  }

  /** Time has no effect on a simulation, so a duration in square brackets is passed over. */
  private skipDuration(): void {
    const { tokens } = this;
    let open = tokens.accept("[") ? 1 : 0;
    while (open > 0) {
      if (tokens.kind === "end") throw tokens.unexpected('"]"');
      if (tokens.at("[")) open++;
      if (tokens.next() === "]") open--;
    }
  }
}
