import { once } from "node:events";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WeirError } from "../../src/errors/weir-error.js";
import { Backoff } from "../../src/transport/backoff.js";
import { message } from "../transport/stand-in-route.js";
import { eventually } from "../weir.js";
import { fakeSink, fakeSource, judgeOf, NUMBERS, startRoute } from "./fake-ports.js";

const [ONE, TWO, THREE, BAD] = ['{"n":1}', '{"n":2}', '{"n":3}', '{"n":"x"}'];
const down = (code = "unavailable") => {
  throw new WeirError(code, "the sink is down");
};
const reaches = (route, state) => eventually(() => expect(route.status.state).toBe(state));
const hangs = async (_text, _message, { signal }) => {
  await once(signal, "abort");
  down();
};

describe("acknowledging last", () => {
  test("nothing is committed while the dead-letter sink is down, and nothing valid is written twice", async () => {
    const source = fakeSource([ONE, BAD, TWO]);
    const { route, done, to, dlq } = await startRoute(source, { dlq: fakeSink(() => down()) });
    await reaches(route, "waiting");
    expect([source.committed, route.status.cause]).toEqual([0, "the sink is down"]);
    dlq.answer = () => {};
    await done;
    expect([source.committed, to.texts(), dlq.letters().map((each) => each.original_payload)]).toEqual([
      3,
      [ONE, TWO],
      [BAD],
    ]);
  });

  test("an outage is retried from the first message without an answer, under the same id, and blames no message", async () => {
    let failures = 2;
    const to = fakeSink((text) => (text === TWO && failures-- > 0 ? down() : undefined));
    const { done, dlq } = await startRoute(fakeSource([ONE, TWO, THREE], { positions: false }), { to });
    await done;
    expect([to.texts(), dlq.stored]).toEqual([[ONE, TWO, THREE], []]);
    expect([to.ids.length, new Set(to.ids).size]).toEqual([5, 3]);
  });

  test("a batch's many dead letters are stored in order and once each, through an outage in the middle", async () => {
    const texts = Array.from({ length: 1100 }, (_, n) => `{"n":"${n}"}`);
    const source = fakeSource(texts);
    const dlq = fakeSink((text) => (JSON.parse(text).original_payload === texts[700] ? down() : undefined));
    const { route, done } = await startRoute(source, { dlq });
    await reaches(route, "waiting");
    expect([source.committed, dlq.stored.length]).toEqual([0, 700]);
    dlq.answer = () => {};
    await done;
    expect([source.committed, dlq.letters().map((each) => each.original_payload)]).toEqual([1100, texts]);
  });

  test("a sink's silence is not a confirmation", async () => {
    const source = fakeSource([ONE]);
    const { route } = await startRoute(source, { to: fakeSink(() => "silence") });
    await reaches(route, "waiting");
    expect([source.committed, route.status.cause]).toEqual([0, "fake:out gave no answer for a message"]);
  });

  test("a message that the sink refuses is dead-lettered with the cause", async () => {
    const source = fakeSource([ONE, TWO]);
    const { done, dlq } = await startRoute(source, {
      to: fakeSink((text) => text === ONE && { refuse: "no room" }),
    });
    await done;
    expect(dlq.letters()).toMatchObject([
      {
        reason: "rejected_by_sink",
        original_payload: ONE,
        errors: [{ code: "rejected_by_sink", actual: "no room" }],
      },
    ]);
    expect(source.outcomes.map(({ kind }) => kind)).toEqual(["invalid", "valid"]);
  });

  test("a refusal on a route without a dlq halts it, until the sink takes the message", async () => {
    const source = fakeSource([ONE]);
    const to = fakeSink(() => ({ refuse: "no room" }));
    const { route, done } = await startRoute(source, { to, dlq: null, policy: { mode: "observe" } });
    await reaches(route, "halted");
    expect([source.committed, route.blockages[0].skippable]).toEqual([0, false]);
    to.answer = () => {};
    await done;
    expect(to.texts()).toEqual([ONE]);
  });

  test("an abandoned batch commits what was stored before its first gap", async () => {
    const source = fakeSource([ONE, TWO, THREE]);
    const { route, done, to } = await startRoute(source, {
      to: fakeSink((text, ...rest) => text === TWO && hangs(text, ...rest)),
    });
    await eventually(() => expect(to.texts()).toEqual([ONE]));
    route.stop();
    route.abandon();
    await done;
    expect(source.committed).toBe(1);
  });

  test("an abandoned transaction commits nothing", async () => {
    const source = fakeSource([ONE, BAD, TWO], { transaction: {} });
    const { route, done, to } = await startRoute(source, { dlq: fakeSink(hangs) });
    await eventually(() => expect(to.texts()).toEqual([ONE, TWO]));
    route.stop();
    route.abandon();
    await done;
    expect(source.committed).toBe(0);
  });

  test("a revoked batch is let go at once", async () => {
    const source = fakeSource([ONE]);
    const { done, to } = await startRoute(source, { to: fakeSink(hangs) });
    await eventually(() => expect(to.ids).toHaveLength(1));
    to.answer = () => {};
    source.revoke.abort();
    await done;
    expect(to.texts()).toEqual([ONE]);
  });

  test("under any run of outages and refusals, each message is stored once and in order", async () => {
    const { wait } = Backoff.prototype;
    Backoff.prototype.wait = async () => {};
    onTestFinished(() => {
      Backoff.prototype.wait = wait;
    });
    const fate = fc.constantFrom("valid", "valid", "bad", "refused");
    const judge = await judgeOf();
    await fc.assert(
      fc.asyncProperty(fc.array(fate, { minLength: 1 }), fc.array(fc.boolean()), async (fates, outages) => {
        const texts = fates.map((each, id) => JSON.stringify({ n: each === "bad" ? "x" : 1, id, each }));
        const flaky = (text) =>
          outages.pop() ? down() : JSON.parse(text).each === "refused" && { refuse: "no" };
        const source = fakeSource(texts);
        const { done, to, dlq } = await startRoute(source, {
          to: fakeSink(flaky),
          dlq: fakeSink(flaky),
          judge,
        });
        await done;
        expect(to.texts()).toEqual(texts.filter((_, id) => fates[id] === "valid"));
        expect(dlq.letters().map((each) => each.original_payload)).toEqual(
          texts.filter((_, id) => fates[id] !== "valid"),
        );
        expect(source.committed).toBe(texts.length);
      }),
      { seed: 7, numRuns: 60 },
    );
  });
});

describe("a dead letter that does not fit", () => {
  const formOf = ({ headers, value }) =>
    value.includes('"truncated":true')
      ? "truncated"
      : headers.find(([name]) => name === "weir-dlq-format")[1].toString();
  const taking = (form) =>
    fakeSink((_text, each) => formOf(each) !== form && { refuse: "too big", tooLarge: true });

  test("falls back to the headers form, with the payload whole", async () => {
    const { done, dlq } = await startRoute(fakeSource([BAD]), { dlq: taking("headers/1") });
    await done;
    expect(dlq.texts()).toEqual([BAD]);
  });

  test("then to an envelope that points at the source, and says so", async () => {
    const truncated = [];
    const events = { truncated: (_origin, position) => truncated.push(position) };
    const { done, dlq } = await startRoute(fakeSource([BAD]), { dlq: taking("truncated"), events });
    await done;
    expect(dlq.letters()).toMatchObject([
      { truncated: true, original_payload: null, source: { offset: "0" } },
    ]);
    expect(truncated).toEqual([{ offset: "0" }]);
  });

  test.each([
    ["the source is a pipe", { transient: true }, taking("truncated")],
    ["the source keeps no copy", { positions: false }, taking("truncated")],
    [
      "size is not the cause",
      {},
      fakeSink((_text, each) => formOf(each) !== "truncated" && { refuse: "too big" }),
    ],
  ])("halts the route when %s", async (_name, options, dlq) => {
    const source = fakeSource([BAD], options);
    const { route } = await startRoute(source, { dlq });
    await reaches(route, "halted");
    expect([source.committed, dlq.stored, route.status.cause]).toEqual([
      0,
      [],
      "fake:dlq refused a dead letter in every form: too big",
    ]);
  });
});

describe("holding a message", () => {
  test("halt delivers what comes before it, and skip dead-letters that one message", async () => {
    const source = fakeSource([ONE, BAD, TWO, BAD, THREE]);
    const { route, to, dlq } = await startRoute(source, { policy: { onViolation: "halt" } });
    await reaches(route, "halted");
    expect([source.committed, route.status.cause]).toEqual([1, "violation: type at n"]);
    route.skip(route.blockages[0]);
    await eventually(() => expect(route.blockages[0]?.position).toEqual({ offset: "3" }));
    expect([to.texts(), dlq.letters().map(({ source }) => source.offset)]).toEqual([[ONE, TWO], ["1"]]);
  });

  test("a fault in judging one message holds it where skip can reach it, and quotes nothing of it", async () => {
    const judge = await judgeOf();
    const sound = judge.judge.bind(judge);
    judge.judge = (each, ...rest) => (`${each.value}` === TWO ? JSON.parse("private") : sound(each, ...rest));
    const { route, done, to, dlq } = await startRoute(fakeSource([ONE, TWO, THREE]), { judge });
    await reaches(route, "halted");
    expect(route.status.cause).toMatch(
      /^judging a message failed, which is a bug: SyntaxError at (?!.*private)/,
    );
    route.skip(route.blockages[0]);
    await done;
    expect([to.texts(), dlq.letters().map((each) => each.original_payload)]).toEqual([[ONE, THREE], [TWO]]);
  });

  test("a newer contract frees a halted route", async () => {
    const policy = { onViolation: "halt" };
    const { route, done, to } = await startRoute(fakeSource([BAD]), { policy });
    await reaches(route, "halted");
    route.setJudge(await judgeOf(policy, [{ ...NUMBERS, fields: { n: "integer | string" } }]));
    await done;
    expect(to.texts()).toEqual([BAD]);
  });

  test("skip frees a message that a sink waits on inside its write", async () => {
    const to = fakeSink((text, each, delivery) => {
      if (text !== TWO) return undefined;
      delivery.held(new WeirError("unavailable", "it answered 500"));
      return hangs(text, each, delivery);
    });
    const { route, done, dlq } = await startRoute(fakeSource([ONE, TWO, THREE]), { to });
    await reaches(route, "waiting");
    route.skip(route.blockages[0]);
    await done;
    expect(to.texts()).toEqual([ONE, THREE]);
    expect(dlq.letters()).toMatchObject([
      { original_payload: TWO, errors: [{ code: "skipped", message: expect.stringContaining("500") }] },
    ]);
  });

  test("an unknown version waits for its contract, and once its time is up no later one waits again", async () => {
    let now = 0;
    const future = (text) => message(text, { headers: [["weir-contract-version", "2"]] });
    const { route, done, dlq } = await startRoute(fakeSource([future(ONE), future(TWO)]), {
      policy: { unknownVersionWaitMs: 1000 },
      now: () => now,
    });
    await reaches(route, "waiting");
    expect(dlq.stored).toEqual([]);
    now = 1000;
    await done;
    expect(dlq.letters().map(({ reason }) => reason)).toEqual(["unknown_version", "unknown_version"]);
  });
});

describe("a route's life", () => {
  test("a port that cannot be reached is retried, and one that is refused stops the start", async () => {
    const causes = ["unavailable", "unavailable", "not_found"];
    const to = Object.assign(fakeSink(), { open: async () => down(causes.shift()) });
    const { done } = await startRoute(fakeSource([ONE]), { to });
    await expect(done).rejects.toMatchObject({ code: "not_found" });
    expect(causes).toEqual([]);
  });

  test("a source that fails halts the route in plain sight, and resume starts it over", async () => {
    const source = fakeSource([ONE]);
    const { next } = source;
    source.next = async () => down("would_lose_data");
    const { route, done, to } = await startRoute(source);
    await eventually(() => expect([route.status.state, source.closed]).toEqual(["halted", 1]));
    source.next = next;
    route.setPaused(false);
    await done;
    expect(to.texts()).toEqual([ONE]);
  });

  test.each([
    [false, 2],
    [true, 1],
  ])(
    "a failed source that forgets its place (%s) is opened %i times in 45 seconds",
    async (forgets, times) => {
      const judge = await judgeOf();
      vi.useFakeTimers();
      onTestFinished(() => vi.useRealTimers());
      const source = Object.assign(fakeSource([ONE]), { forgets, next: async () => down("invalid_input") });
      await startRoute(source, { judge });
      await vi.advanceTimersByTimeAsync(45_000);
      expect(source.closed).toBe(times);
    },
  );

  test("a fault in a sink's own code commits nothing", async () => {
    const source = fakeSource([ONE]);
    const { route } = await startRoute(source, { to: fakeSink(() => null.boom) });
    await reaches(route, "halted");
    expect(source.committed).toBe(0);
  });

  test("a paused route takes nothing, and tells its source", async () => {
    const told = [];
    const source = Object.assign(fakeSource([ONE]), { setPaused: (paused) => told.push(paused) });
    const { route, done } = await startRoute(source, { paused: true });
    await eventually(() => expect(told).toEqual([true]));
    expect([route.status.state, source.committed]).toEqual(["paused", 0]);
    route.setPaused(false);
    await done;
    expect([told, source.committed]).toEqual([[true, false], 1]);
  });

  test("a write that never answers is stuck, and one that keeps failing is not", async () => {
    let now = 0;
    const silent = await startRoute(fakeSource([ONE]), { to: fakeSink(hangs), now: () => now });
    const failing = await startRoute(fakeSource([ONE]), { to: fakeSink(() => down()), now: () => now });
    await eventually(() => expect([silent.to.ids.length, failing.to.ids.length > 0]).toEqual([1, true]));
    expect(silent.route.isStuck(1000)).toBe(false);
    now = 1001;
    expect([silent.route.isStuck(1000), failing.route.isStuck(1000)]).toEqual([true, false]);
  });

  test("until idle, a halt ends the run, and so does a sink that needs a person", async () => {
    const halting = await startRoute(fakeSource([BAD]), { policy: { onViolation: "halt" }, untilIdle: true });
    expect(await halting.done).toBe("halted");
    const denied = await startRoute(fakeSource([ONE]), {
      to: fakeSink(() => down("permission_denied")),
      untilIdle: true,
    });
    await expect(denied.done).rejects.toMatchObject({ code: "permission_denied" });
  });
});
