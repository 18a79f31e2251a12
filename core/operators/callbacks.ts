import { KetworkError, messageOf, showValue } from "../extension/errors.js";
import { isScalar, type Scalar } from "../math/complex.js";
import type { ParameterValues, ScalarFunction } from "./factors.js";

/** " at t = 0.5", where there is a time. */
function atTime({ t }: ParameterValues): string {
  return t === undefined ? "" : ` at t = ${t}`;
}

function callbackThrew(thrown: unknown, parameters: ParameterValues): KetworkError {
  const message = `An operator's callback threw${atTime(parameters)}: ${messageOf(thrown)}`;
  return new KetworkError("CALLBACK_FAILED", message, { cause: thrown });
}

export function callbackGave(what: string, expected: string, parameters: ParameterValues): KetworkError {
  const known = Object.keys(parameters).join(", ") || "none";
  const cure = `It must give ${expected}. The parameters that have a value: ${known}.`;
  return new KetworkError("CALLBACK_FAILED", `An operator's callback gave ${what}${atTime(parameters)}. ${cure}`);
}

export function callGuarded<Value>(callback: (values: ParameterValues) => Value, parameters: ParameterValues): Value {
  try {
    return callback(parameters);
  } catch (thrown) {
    throw callbackThrew(thrown, parameters);
  }
}

export function callScalar(callback: ScalarFunction, parameters: ParameterValues): Scalar {
  const value = callGuarded(callback, parameters);
  // The first test is the hot path of an integrator, and stays small enough to be inlined.
  if ((typeof value === "number" && Number.isFinite(value)) || isScalar(value)) return value;
  throw callbackGave(showValue(value), "a finite number or { re, im }", parameters);
}

/** The names that `evaluate` reads at these values. No other parameter has an effect on it there. */
export function parametersRead(evaluate: (values: ParameterValues) => unknown, values: ParameterValues): Set<string> {
  const names = new Set<string>();
  const get = (target: ParameterValues, name: string | symbol): unknown => {
    if (typeof name === "string") names.add(name);
    return Reflect.get(target, name);
  };
  evaluate(new Proxy(values, { get }));
  return names;
}
