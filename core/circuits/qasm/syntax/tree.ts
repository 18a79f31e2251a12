export type Expression =
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "integer"; readonly value: number; readonly digits: string }
  | { readonly kind: "bit-string"; readonly digits: string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "index"; readonly base: Expression; readonly selection: Selection }
  | { readonly kind: "set"; readonly items: readonly Expression[] }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "call"; readonly name: string; readonly parameters: readonly Expression[] }
  | { readonly kind: "cast"; readonly type: TypeSyntax; readonly operand: Expression };

/** `start:step:end`, with `end` included. */
export interface Range {
  readonly kind: "range";
  readonly start?: Expression;
  readonly step?: Expression;
  readonly end?: Expression;
}

export type Selection = Expression | Range;

export const typeNames = ["bit", "bool", "int", "uint", "float", "angle"] as const;
export type TypeName = (typeof typeNames)[number];

export interface TypeSyntax {
  readonly name: TypeName;
  readonly width?: Expression;
}

export interface Modifier {
  readonly name: "ctrl" | "negctrl" | "inv" | "pow";
  readonly argument?: Expression;
}

export type Block = readonly Statement[];

export interface SwitchCase {
  readonly values: readonly Expression[];
  readonly body: Block;
}

interface StatementFields {
  qubits: { name: string; width?: Expression };
  bits: { name: string; width?: Expression; value?: Expression; measured?: Expression };
  variable: { name: string; type: TypeSyntax; role: "const" | "input" | "mutable"; value?: Expression };
  alias: { name: string; value: Expression };
  assignment: { target: Expression; value: Expression };
  /** An opaque gate has no body. */
  gate: { name: string; angles: readonly string[]; qubits: readonly string[]; body?: Block };
  call: {
    name: string;
    modifiers: readonly Modifier[];
    angles: readonly Expression[];
    operands: readonly Expression[];
  };
  measure: { source: Expression; target?: Expression };
  reset: { operands: readonly Expression[] };
  barrier: { operands: readonly Expression[] };
  delay: { operands: readonly Expression[] };
  block: { body: Block };
  if: { condition: Expression; body: Block; otherwise: Block };
  switch: { subject: Expression; cases: readonly SwitchCase[]; otherwise: Block };
  while: { condition: Expression; body: Block };
  for: { name: string; values: Selection; body: Block };
  jump: { keyword: "break" | "continue" };
}

export type StatementKind = keyof StatementFields;

export type Statement<Kinds extends StatementKind = StatementKind> = {
  [Kind in Kinds]: Readonly<{ kind: Kind; line: number } & StatementFields[Kind]>;
}[Kinds];
