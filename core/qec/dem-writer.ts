import { ascii, ByteWriter, utf8 } from "./byte-writer.js";
import { type DemInstructions, demKindNames, demKinds, OBSERVABLE_BIT, SEPARATOR } from "./dem-instructions.js";
import { escapeTag } from "./tags.js";

const INDENT = utf8("    ");

/** An instruction up to its targets. Numbers have the fewest digits that read back exactly. */
function formatHead({ kinds, args, argumentOffsets, tags, tagIndices }: DemInstructions, index: number): Uint8Array {
  const tag = tagIndices && tags?.[tagIndices[index]];
  const name = demKindNames[kinds[index]] + (tag ? `[${escapeTag(tag)}]` : "");
  const values = args.subarray(argumentOffsets[index], argumentOffsets[index + 1]).join(", ");
  if (kinds[index] === demKinds.repeat) return utf8(`${name} ${values} {`);
  return utf8(values === "" ? name : `${name}(${values})`);
}

function writeTarget(writer: ByteWriter, target: number): void {
  if (target === SEPARATOR) {
    writer.byte(ascii.caret);
  } else {
    writer.byte(target < OBSERVABLE_BIT ? ascii.D : ascii.L);
    writer.integer(target & (OBSERVABLE_BIT - 1));
  }
}

export function writeDem(instructions: DemInstructions): Uint8Array {
  const { kinds, args, argumentOffsets, targets, targetOffsets, tags, tagIndices } = instructions;
  const writer = new ByteWriter(36 * kinds.length + 7 * targets.length);
  // A model has few distinct probabilities, and printing one costs more than the rest of its line.
  const errorHeads = new Map<number, Uint8Array>();
  let depth = 0;
  for (let index = 0; index < kinds.length; index++) {
    const kind = kinds[index];
    if (kind === demKinds.end) depth--;
    for (let level = 0; level < depth; level++) writer.bytes(INDENT);
    if (kind === demKinds.repeat) depth++;

    const isPlainError = kind === demKinds.error && !(tagIndices && tags?.[tagIndices[index]]);
    let head = isPlainError ? errorHeads.get(args[argumentOffsets[index]]) : undefined;
    if (head === undefined) {
      head = formatHead(instructions, index);
      if (isPlainError) errorHeads.set(args[argumentOffsets[index]], head);
    }
    writer.bytes(head);

    for (let at = targetOffsets[index]; at < targetOffsets[index + 1]; at++) {
      writer.byte(ascii.space);
      if (kind === demKinds.shift) writer.integer(targets[at]);
      else writeTarget(writer, targets[at]);
    }
    writer.byte(ascii.newline);
  }
  return writer.finish();
}
