import { KetworkError } from "../../extension/index.js";
import { parametersRead } from "../../operators/callbacks.js";
import type { ParameterValues, ScalarFactor, TailFactor } from "../../operators/factors.js";
import { generalTermsOf, type Operator } from "../../operators/operator.js";
import { builtInSource } from "../../operators/sources.js";
import { ModeSpace } from "../../operators/space.js";
import type { Term } from "../../operators/terms.js";
import type { Frame } from "../frame.js";
import { IDENTITY, type Sandwich, type SuperOperator, sandwichesOf } from "../super-operator.js";

/** What a map's callbacks are judged by. */
export interface Setting {
  readonly frame: Frame;
  readonly space: ModeSpace;
  /** The parameters at some moment. */
  readonly values: ParameterValues;
  /** A callback that reads no parameter that varies is called once, and merged with the constant terms. */
  varies(name: string): boolean;
}

/** A sum of terms that share their varying scalars, which have been taken out. */
interface Group {
  readonly scalars: readonly ScalarFactor[];
  readonly terms: Term[];
  /** Whether it has matrices that vary. */
  readonly isMoving: boolean;
}

/** ρ to `left` ρ `right`, times the scalars. On a state vector, `right` is 1. */
export interface Part {
  readonly scalars: readonly ScalarFactor[];
  readonly left: readonly Term[];
  readonly right: readonly Term[];
  readonly isMoving: boolean;
}

export function spaceOf(dimensions: readonly number[], maps: readonly SuperOperator[]): ModeSpace {
  const sides = maps.flatMap(sandwichesOf).flatMap(({ left, right }) => [left, right]);
  return new ModeSpace(dimensions, sides.flatMap(generalTermsOf));
}

export function actsFromTheRight(map: SuperOperator): boolean {
  return sandwichesOf(map).some(({ right }) => right.numModes > 0);
}

function factorReads(factor: TailFactor, space: ModeSpace, values: ParameterValues): Set<string> {
  if (builtInSource(factor.source.name)) return new Set();
  const probe = { coefficient: { re: 1, im: 0 }, factors: [], tail: [factor] };
  return parametersRead((watched) => space.evaluator(watched)(probe), values);
}

function groupsOf(operator: Operator, isVarying: (factor: TailFactor) => boolean): Group[] {
  const groups = new Map<string, Group>();
  for (const term of generalTermsOf(operator)) {
    const varying = (term.tail ?? []).filter(isVarying);
    const scalars = varying.filter((factor) => factor.kind === "scalar");
    const isMoving = scalars.length < varying.length;
    const key = `${isMoving} ${scalars.map((factor) => factor.label)}`;
    const group = groups.get(key) ?? { scalars, terms: [], isMoving };
    const tail = term.tail?.filter((factor) => factor.kind === "matrix" || !scalars.includes(factor));
    group.terms.push({ ...term, tail: tail?.length ? tail : undefined });
    groups.set(key, group);
  }
  return [...groups.values()];
}

function onVector({ left, right }: Sandwich): Sandwich {
  if (right.numModes === 0) return { left: left.mul(right), right: IDENTITY };
  throw new KetworkError("INVALID_ARGUMENT", "A product from the right needs a mixed state, but this one is pure.");
}

/** Splits a map into parts that each have one coefficient. */
export function partsOf(map: SuperOperator, setting: Setting): Part[] {
  const verdicts = new Map<string, boolean>();
  const isVarying = (factor: TailFactor): boolean => {
    const verdict =
      verdicts.get(factor.label) ?? [...factorReads(factor, setting.space, setting.values)].some(setting.varies);
    verdicts.set(factor.label, verdict);
    return verdict;
  };
  const sandwiches = setting.frame.isMixed ? sandwichesOf(map) : sandwichesOf(map).map(onVector);
  return sandwiches.flatMap((sandwich) => {
    const rightGroups = groupsOf(sandwich.right, isVarying);
    return groupsOf(sandwich.left, isVarying).flatMap((left) =>
      rightGroups.map((right) => ({
        scalars: [...left.scalars, ...right.scalars],
        left: left.terms,
        right: right.terms,
        isMoving: left.isMoving || right.isMoving,
      })),
    );
  });
}
