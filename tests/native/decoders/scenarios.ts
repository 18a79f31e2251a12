import { getDecoder, PackedShots } from "ketwork/qec";
import { repetitionModel } from "../../support/decoding.js";

const scenario = (name, problem, options) => () => {
  using decoder = getDecoder(name, problem, options);
  const { rows } = decoder.checks;
  const syndromes = [2, 3].map((period) => Array.from({ length: rows }, (_, row) => Number(row % period === 0)));
  decoder.decode(syndromes[0]);
  decoder.decodeBatch(syndromes);
  decoder.predictObservables(PackedShots.from(syndromes));
};

const model = repetitionModel(5, 3, 0.05);
export const bpScenarios = (device) => [
  scenario("qldpc", model, { useOsd: true, osdOrder: 2, osdMethod: 3, maxIterations: 2, device }),
  scenario("relay-bp", model, { maxLegs: 3, device }),
];

export const matchingScenario = scenario("matching", model, { correlated: true });

/** `decodeOne` cannot be cancelled, and runs as many iterations as it was given. */
export const staysSmall = /iterations|legs/i;
