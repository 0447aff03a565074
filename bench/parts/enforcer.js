import { runPython } from "../../test/services/registry/python.js";
import { enforcerCases } from "../enforcer/cases.js";
import { SIDES } from "../enforcer/sides.js";
import { path } from "../harness/peers.js";
import { progress } from "../harness/progress.js";

const ROUND_MS = 100;

/** Of all threads. Unlike the clock, it stands still while another process has the core. */
function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Validators alone, on the same parsed messages. */
export async function enforcer({ options: { rounds, warmUps }, record }) {
  const cases = enforcerCases(keepValid);
  const byCase = {};
  for (const one of cases) {
    progress(`enforcer, ${one.title}`);
    const sides = Object.entries(SIDES)
      .filter(([, side]) => side.takes(one))
      .map(([name, side]) => ({ name, side, ...compile(side, one), rates: [] }));
    const unfit = sides.find(({ name, cannot }) => cannot && name !== "zod");
    if (unfit) throw new Error(`${one.title}: ${unfit.name} ${unfit.cannot}`);
    for (let round = -warmUps; round < rounds; round++)
      for (const { side, pairs, rates } of sides.filter(({ cannot }) => !cannot)) {
        const rate = perSecond(side, pairs);
        if (round >= 0) rates.push(rate);
      }
    const figures = sides.map(({ name, cannot, compileMs, rates }) => [
      name,
      cannot ? { cannot } : { compileMs, rates },
    ]);
    byCase[one.title] = { invalid: one.invalid, ...Object.fromEntries(figures) };
  }
  record("enforcer", byCase);

  progress("enforcer, in Python");
  const forPython = cases
    .filter(({ forAll }) => forAll)
    .map(({ title, example, groups }) => ({
      title,
      example,
      groups: groups.map(({ schema, whole = schema, messages }) => ({
        schema: whole,
        messages,
        spoiled: spoil(messages),
      })),
    }));
  const asked = { cases: forPython, rounds, seconds: ROUND_MS / 1000 };
  const inPython = await runPython(
    path("../peers/python/measure.py"),
    asked,
    path("../peers/python/requirements.txt"),
  );
  for (const [title, figures] of Object.entries(inPython)) Object.assign(byCase[title], figures);
  record("enforcer", byCase);
}

/** A message that every schema here refuses, so that a side that checks nothing gets no figure. */
function spoil([message]) {
  return Object.fromEntries(Object.keys(message).map((key) => [key, [[7]]]));
}

function keepValid(one) {
  const compileGroup = SIDES.weir.prepare(one);
  const groups = one.groups.map((group) => {
    const check = compileGroup(group);
    return { ...group, messages: group.messages.filter((message) => check(message).findings.length === 0) };
  });
  return { ...one, groups: groups.filter(({ messages }) => messages.length > 0) };
}

function compile(side, one) {
  const compileGroup = side.prepare(one);
  const start = cpuMs();
  let groups;
  try {
    groups = one.groups.map((group) => ({ ...group, check: compileGroup(group) }));
    // Some finish their work only at the first message.
    side.countValid(groups.map(({ check, messages }) => ({ check, message: messages[0] })));
  } catch (error) {
    progress(error.message);
    return { cannot: "cannot load it" };
  }
  const compileMs = cpuMs() - start;
  const pairs = groups.flatMap(({ check, messages }) => messages.map((message) => ({ check, message })));
  const spoiled = groups.map(({ check, messages }) => ({ check, message: spoil(messages) }));
  if (side.countValid(one.invalid ? pairs : spoiled) > 0) return { cannot: "accepts invalid messages" };
  if (!one.invalid && side.countValid(pairs) < pairs.length) return { cannot: "rejects valid messages" };
  return { compileMs, pairs };
}

function perSecond(side, pairs) {
  const start = cpuMs();
  let passes = 0;
  for (; cpuMs() - start < ROUND_MS; passes++) side.countValid(pairs);
  return (passes * pairs.length * 1000) / (cpuMs() - start);
}
