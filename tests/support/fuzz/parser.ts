import { Campaign, pick } from "./campaign.js";

const NUMBERS = [
  ...["0", "1", "2", "7", "-1", "0.5", "-0", "00", "1.", ".", "1e", "0x10", "1_0", "NaN", "Infinity"],
  ...["1e-400", "1e400", "64", "65", "2147483648", "4294967295", "4294967296", "1000000000000000000", "9".repeat(40)],
];
const STRANGERS = [..."()[]{}<>\"'\\/*#^!-+=,;:.@$ \n\r\t\0é\uFEFF\uD800😀", "__proto__", "constructor", "null"];
const BYTES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];
const DEEP = 20_000;

const tokensOf = (text) => text.match(/\d+(?:\.\d+)?(?:e-?\d+)?|[A-Za-z_]+|[\s\S]/g) ?? [];
const linesOf = (text) => text.split(/(?<=\n)/);

/** Edits of any list: of bytes, of tokens or of lines. `spares` are members of the same kind. */
const edits = [
  (list, at) => list.toSpliced(at, 1),
  (list, at) => list.slice(0, at),
  (list, at, spare) => list.toSpliced(at, 0, spare),
  (list, at, spare) => list.toSpliced(at, 1, spare),
  (list, at, spare) => list.toSpliced(at, 1, spare),
];

function edited(list, spares, random) {
  return pick(random, edits)(list, random.integer(list.length + 1), pick(random, spares));
}

function withOtherNumber(tokens, random) {
  const places = [...tokens.keys()].filter((place) => /^\d/.test(tokens[place]));
  return places.length > 0 ? tokens.with(pick(random, places), pick(random, NUMBERS)) : tokens;
}

/** A few tokens, many times over, which nests whatever they open. */
function withStutter(tokens, random) {
  const at = random.integer(tokens.length + 1);
  const phrase = tokens.slice(at, at + 1 + random.integer(4)).join("");
  return tokens.toSpliced(at, 0, phrase.length < 20 ? phrase.repeat(DEEP) : phrase);
}

function damagedText(text, other, random) {
  const draw = random.uniform();
  if (draw < 0.2) return edited(linesOf(text), linesOf(other), random).join("");
  const tokens = tokensOf(text);
  if (draw < 0.55) return withOtherNumber(tokens, random).join("");
  if (draw < 0.85) return edited(tokens, tokensOf(other), random).join("");
  return edited(tokens, STRANGERS, random).join("");
}

function damagedSample(samples, random) {
  let input = pick(random, samples);
  for (let remaining = 1 + random.integer(3); remaining > 0; remaining--) {
    input =
      typeof input === "string"
        ? damagedText(input, String(pick(random, samples)), random)
        : Uint8Array.from(edited([...input], [...BYTES, random.integer(256)], random));
  }
  return typeof input === "string" && random.uniform() < 0.01 ? withStutter(tokensOf(input), random).join("") : input;
}

function describe(input) {
  if (typeof input !== "string") return `the bytes ${Buffer.from(input).toString("hex")}`;
  return JSON.stringify(input.length > 4000 ? input.replace(/([\s\S]{1,20}?)\1{99,}/g, `«$1» x ${DEEP}`) : input);
}

/**
 * Gives `parse`, which may be async, damaged copies of valid samples: strings, or Uint8Arrays for a binary format. Each
 * must give a result or a KetworkError. Let `parse` also use its result, since what is accepted must be sound.
 */
export async function fuzzParser(parse, samples, { rounds = 1000 } = {}) {
  for (const sample of samples) await parse(sample);
  await Campaign.run(rounds, (campaign) => {
    const input = damagedSample(samples, campaign.random);
    return campaign.attempt(describe(input), () => parse(input));
  });
}
