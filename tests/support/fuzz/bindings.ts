import { expect } from "vitest";
import { nativeDomain } from "../../../native/addon.js";
import { Campaign, pick } from "./campaign.js";
import { damaged } from "./damage.js";
import { copied, functionsOf, nativeObjectsIn, record } from "./recording.js";

/** A job that is merely long is no fault, so long as it stops when it is told to. */
const JOB_MILLISECONDS = 20;
const MOST_TRIES = 8;

async function runAsJob(start, args) {
  const job = start(...args);
  const timer = setTimeout(() => job.cancel(), JOB_MILLISECONDS);
  try {
    return await job.promise;
  } finally {
    clearTimeout(timer);
  }
}

/** `objects` maps each Handle to its native object in this replay. */
async function perform({ target: { group, key }, args, made }, objects, mayBeLong) {
  const start = mayBeLong && group[`${key}Async`];
  const given = copied(args, objects);
  const result = start ? await runAsJob(start, given) : group[key](...given);
  for (const [index, object] of nativeObjectsIn(result).entries()) objects.set(made[index], object);
}

/** Replays a recording, damaging one call until it is accepted. The calls after it then use whatever it left. */
async function replay(campaign, { calls, place }, staysSmall) {
  const { random } = campaign;
  const objects = new Map();
  for (const call of calls.slice(0, place)) await perform(call, objects, false);

  const victim = calls[place];
  const context = { random, staysSmall, handles: [...objects.keys()] };
  let account = "";
  let isAccepted = false;
  for (let tries = 0; tries < MOST_TRIES && !isAccepted; tries++) {
    const index = random.integer(victim.args.length);
    const damage = damaged(victim.args[index], context, `${victim.target.name}.${index}`);
    account = `${damage.account} (call ${place})`;
    const call = { ...victim, args: victim.args.with(index, damage.value) };
    isAccepted = await campaign.attempt(account, () => perform(call, objects, true));
  }
  for (const call of calls.slice(isAccepted ? place + 1 : place)) {
    await campaign.attempt(`${call.target.name}, after ${account}`, () => perform(call, objects, true));
  }
}

/**
 * Fuzzes every function of one domain of the addon. Each scenario is a short, valid use of it, through the public API
 * or directly, that makes all the native objects that it uses. Its native calls are recorded, and replayed with an
 * argument damaged. A function that no scenario calls is a failure.
 *
 * `staysSmall` matches the paths, such as `decoders.createBp.1.iterations`, where a large number only asks for long
 * work that cannot be cancelled. `exports` stands in for the domain, for another addon's.
 */
export async function fuzzBindings(domain, scenarios, { rounds = 500, staysSmall, exports } = {}) {
  const functions = functionsOf(exports ?? nativeDomain(domain), domain);
  const sites = new Map(functions.map((target) => [target, []]));
  for (const scenario of scenarios) {
    const calls = await record(functions, scenario);
    for (const [place, call] of calls.entries()) sites.get(call.target).push({ calls, place, args: call.args });
  }
  const missed = functions.filter((target) => sites.get(target).length === 0).map(({ name }) => name);
  expect(missed, "functions that no scenario calls").toEqual([]);

  const turns = [...sites.values()]
    .map((list) => list.filter(({ args }) => args.length > 0))
    .filter((list) => list.length > 0);
  await Campaign.run(rounds, (campaign, round) =>
    replay(campaign, pick(campaign.random, turns[round % turns.length]), staysSmall),
  );
}
