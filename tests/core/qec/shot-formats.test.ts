import { encodeShots, PackedShots, readShots } from "ketwork/qec";
import { expect, test } from "vitest";

const rows = [
  [1, 0, 0, 0, 0, 0, 0, 0, 0, 1],
  [0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
  [0, 1, 1, 0, 0, 0, 0, 0, 1, 0],
];

async function read(bytes, options, pieceSize = 1000) {
  async function* pieces() {
    for (let at = 0; at < bytes.length; at += pieceSize) yield bytes.subarray(at, at + pieceSize);
  }
  const found = [];
  for await (const shots of readShots(pieces(), { width: 10, ...options })) found.push(...shots.toArray());
  return found;
}

test.each([
  ["b8", Buffer.of(1, 2, 0, 0, 6, 1)],
  ["01", Buffer.from("1000000001\n0000000000\n0110000010\n")],
  ["dets", Buffer.from("shot D0 D9\nshot\nshot D1 D2 D8\n")],
])("%s is written as Stim lays it out, and read in pieces of any size", async (format, bytes) => {
  expect(Buffer.from(encodeShots(PackedShots.from(rows), format))).toEqual(bytes);
  for (const size of [1, 3, 1000]) expect(await read(bytes, { format }, size)).toEqual(rows);
});

test("text may come from Windows, and one dets file may hold detectors and observables", async () => {
  const text = Buffer.from("\uFEFFshot D0 D9 L1\r\n\r\nshot\r\nshot D1 D2 D8", "utf16le");
  expect(await read(text, { format: "dets" }, 7)).toEqual(rows);
  expect(await read(text, { format: "dets", kind: "observables", width: 2 })).toEqual([
    [0, 1],
    [0, 0],
    [0, 0],
  ]);
});

test.each([
  ["b8", "\x01\x00\x01", /cut short/],
  ["b8", "\x01\x04", /past its 10 bits/],
  ["01", "1000000001\n100", /Line 2: Expected 10/],
  ["01", "1000000002", /Line 1/],
  ["dets", "shot D10", /out of range/],
  ["dets", "shot M1", /such as D3/],
])("the %s file %j is refused", async (format, text, message) => {
  await expect(read(Buffer.from(text), { format })).rejects.toThrow(message);
});
