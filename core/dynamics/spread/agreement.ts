import type { Operator } from "../../operators/operator.js";
import type { IntegrationOptions } from "../options.js";
import type { EvolutionGenerator } from "../simulation.js";
import { SuperOperator, sandwichesOf } from "../super-operator.js";

/** A callback's name ends in a number that only counts the callbacks of its process. */
const textOf = (operator: Operator): string => String(operator).replace(/#\d+/g, "");

function describe(generator: EvolutionGenerator): unknown {
  if (!(generator instanceof SuperOperator)) return textOf(generator);
  return sandwichesOf(generator).map(({ left, right }) => [textOf(left), textOf(right)]);
}

interface Settings extends Omit<IntegrationOptions, "initialState" | "collapseOperators"> {
  readonly collapseOperators: readonly Operator[] | readonly (readonly Operator[])[];
  readonly observables: readonly Operator[];
}

/** What ranks must agree on to evolve together, as the `inputs` of a job. Callbacks cannot be compared. */
export function evolvedInputs(generators: readonly EvolutionGenerator[], initialStates: unknown, settings: Settings) {
  const { dimensions, schedule, parameters, integrator, precision, breakpoints } = settings;
  return {
    generator: generators.map(describe),
    collapseOperators: settings.collapseOperators.map((each) => [each].flat().map(textOf)),
    observables: settings.observables.map(textOf),
    initialState: initialStates,
    ...{ dimensions, schedule, parameters, integrator, precision, breakpoints },
  };
}
