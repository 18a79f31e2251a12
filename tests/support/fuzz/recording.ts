import { Handle } from "./damage.js";

const isObject = (value) => typeof value === "object" && value !== null;

/** Every function under `group`, by its path. The `Async` form of a task counts as the task. */
export function functionsOf(group, path) {
  return Object.entries(group).flatMap(([key, member]) => {
    if (isObject(member)) return functionsOf(member, `${path}.${key}`);
    const isTwin = key.endsWith("Async") && key.slice(0, -"Async".length) in group;
    return typeof member === "function" && !isTwin ? [{ name: `${path}.${key}`, group, key }] : [];
  });
}

/** The native objects in a result, in a fixed order. They are opaque, so they have no keys. */
export function nativeObjectsIn(result) {
  if (!isObject(result) || ArrayBuffer.isView(result) || result instanceof ArrayBuffer) return [];
  const members = Object.values(result);
  return members.length === 0 && !Array.isArray(result) ? [result] : members.flatMap(nativeObjectsIn);
}

/** A deep copy, with whatever `substitutes` has a key for replaced. */
export function copied(value, substitutes) {
  if (!isObject(value)) return value;
  if (substitutes.has(value) || value instanceof Handle) return substitutes.get(value);
  if (ArrayBuffer.isView(value)) {
    const isOwn = value.length > 0 && value.buffer instanceof ArrayBuffer;
    return isOwn ? Uint8Array.prototype.slice.call(value) : value;
  }
  if (Array.isArray(value)) return value.map((member) => copied(member, substitutes));
  const entries = Object.entries(value).map(([key, member]) => [key, copied(member, substitutes)]);
  return entries.length > 0 ? Object.fromEntries(entries) : value;
}

/** The calls that `scenario` makes of `functions`, each as `{ target, args, made }`, where `made` lists Handles. */
export async function record(functions, scenario) {
  const calls = [];
  const handles = new Map();
  function recorder(target, original, isAsync) {
    return (...args) => {
      const call = { target, args: copied(args, handles), made: [] };
      const result = original(...args);
      calls.push(call);
      const note = (value) => {
        call.made = nativeObjectsIn(value).map((object) => handles.set(object, new Handle()).get(object));
      };
      if (isAsync) result.promise.then(note, () => {});
      else note(result);
      return result;
    };
  }
  const originals = functions.flatMap((target) =>
    [target.key, `${target.key}Async`]
      .filter((key) => key in target.group)
      .map((key) => ({ target, key, original: target.group[key] })),
  );
  for (const { target, key, original } of originals) target.group[key] = recorder(target, original, key !== target.key);
  try {
    await scenario();
  } finally {
    for (const { target, key, original } of originals) target.group[key] = original;
  }
  return calls;
}
