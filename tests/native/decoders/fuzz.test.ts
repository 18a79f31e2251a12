import { getDecoder, PackedShots } from "ketwork/qec";
import { test } from "vitest";
import { repetitionModel } from "../../support/decoding.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

const scenario = (name, problem, options) => () => {
  using decoder = getDecoder(name, problem, options);
  const { rows } = decoder.checks;
  const syndromes = [2, 3].map((period) => Array.from({ length: rows }, (_, row) => Number(row % period === 0)));
  decoder.decode(syndromes[0]);
  decoder.decodeBatch(syndromes);
  decoder.predictObservables(PackedShots.from(syndromes));
};

const model = repetitionModel(5, 3, 0.05);
const scenarios = [
  scenario("qldpc", model, { useOsd: true, osdOrder: 2, osdMethod: 3, maxIterations: 2 }),
  scenario("relay-bp", model, {}),
  scenario("matching", model, { correlated: true }),
];

test("the decoders' bindings give a result or a KetworkError", () =>
  fuzzBindings("decoders", scenarios, { rounds: 600, staysSmall: /iterations|legs/i }));
