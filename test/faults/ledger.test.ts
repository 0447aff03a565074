import fc from "fast-check";
import { expect, test } from "vitest";
import { Ledger } from "../../bench/faults/ledger.js";
import { Numbering } from "../../bench/faults/numbering.js";

const numbering = new Numbering({ lanes: 2, bytes: 40 });
const [VIOLATION, MALFORMED] = [36, 210];
const CLEAN = { lost: 0, firstLost: [], duplicated: 0, outOfOrder: 0, wrong: 0 };

const envelope = (number, reason = numbering.reasonOf(number)) =>
  JSON.stringify({ reason, original_payload: numbering.textOf(number) });

function ledgerOf(sent, arrivals = []) {
  const ledger = new Ledger(numbering);
  ledger.confirm(ledger.issue(sent));
  for (const number of arrivals) {
    if (numbering.reasonOf(number)) ledger.deadLettered(envelope(number));
    else ledger.forwarded(numbering.textOf(number));
  }
  return ledger;
}

const upTo = (count) => [...Array(count).keys()];
const without = (count, left) => upTo(count).filter((number) => number !== left);

test("the numbering has valid, violating and malformed messages", () => {
  expect(JSON.parse(numbering.textOf(0))).toEqual({ n: 0, amount: 5, note: "xxxxxxxxxx" });
  expect(JSON.parse(numbering.textOf(VIOLATION)).amount).toBe("5");
  expect(() => JSON.parse(numbering.textOf(MALFORMED))).toThrow(SyntaxError);
  expect([0, VIOLATION, MALFORMED].map((number) => numbering.reasonOf(number))).toEqual([
    undefined,
    "violation",
    "malformed",
  ]);
});

test("balances when each message arrives once, in its own sink", () => {
  expect(ledgerOf(300, upTo(300)).balance()).toEqual({ ...CLEAN, sent: 300 });
});

test.each([0, VIOLATION, MALFORMED, 299])("misses message %i", (number) => {
  expect(ledgerOf(300, without(300, number)).balance()).toEqual({
    ...CLEAN,
    sent: 300,
    lost: 1,
    firstLost: [number],
  });
});

test("a duplicate does not make up for a loss", () => {
  expect(ledgerOf(3, [0, 1, 1]).balance()).toMatchObject({ lost: 1, duplicated: 1 });
});

test("counts every extra copy, of dead letters too, and takes no repeat for disorder", () => {
  const arrivals = [...upTo(40), 2, 2, VIOLATION];
  expect(ledgerOf(40, arrivals).balance()).toEqual({ ...CLEAN, sent: 40, duplicated: 3 });
});

test("judges order within a lane, and not between lanes", () => {
  expect(ledgerOf(6, [1, 3, 5, 0, 2, 4]).balance().outOfOrder).toBe(0);
  expect(ledgerOf(6, [4, 0, 2, 1, 3, 5]).balance().outOfOrder).toBe(2);
});

test("judges the order of each sink by itself", () => {
  expect(ledgerOf(40, [...without(40, VIOLATION), VIOLATION]).balance().outOfOrder).toBe(0);
  expect(ledgerOf(300, [MALFORMED, VIOLATION]).balance().outOfOrder).toBe(1);
});

test("a message that the source did not confirm may arrive or not, and is judged if it does", () => {
  const ledger = ledgerOf(1, [0]);
  const [inDoubt] = ledger.issue(2);
  ledger.forwarded(numbering.textOf(inDoubt));
  ledger.forwarded(numbering.textOf(inDoubt));
  expect(ledger.balance()).toEqual({ ...CLEAN, sent: 1, duplicated: 1 });
});

test.each([
  ["a changed message", 0, (ledger) => ledger.forwarded(numbering.textOf(0).replace("5", "6"))],
  ["a number that was never sent", 0, (ledger) => ledger.forwarded(numbering.textOf(300))],
  ["a bad message in the sink", VIOLATION, (ledger) => ledger.forwarded(numbering.textOf(VIOLATION))],
  ["a valid message's dead letter", 0, (ledger) => ledger.deadLettered(envelope(0, "rejected_by_sink"))],
  ["a dead letter with no reason", 0, (ledger) => ledger.deadLettered(envelope(0))],
  ["the wrong reason", MALFORMED, (ledger) => ledger.deadLettered(envelope(MALFORMED, "violation"))],
  [
    "a dead letter with no payload",
    VIOLATION,
    (ledger) => ledger.deadLettered('{"reason":"violation","original_payload":null}'),
  ],
  ["a dead letter that is no envelope", VIOLATION, (ledger) => ledger.deadLettered("{")],
])("%s is wrong, and does not stand for the message", (_, number, arrive) => {
  const ledger = ledgerOf(300, without(300, number));
  arrive(ledger);
  expect(ledger.balance()).toEqual({ ...CLEAN, sent: 300, wrong: 1, lost: 1, firstLost: [number] });
});

test("agrees with counting by definition, for any arrivals", () => {
  const stream = (number) => `${number % 2} ${numbering.reasonOf(number) === undefined}`;
  fc.assert(
    fc.property(fc.array(fc.nat(119), { maxLength: 300, size: "max" }), (arrivals) => {
      const firsts = [...new Set(arrivals)];
      const overtaken = firsts.filter((number, at) =>
        firsts.slice(0, at).some((earlier) => earlier > number && stream(earlier) === stream(number)),
      );
      expect(ledgerOf(120, arrivals).balance()).toMatchObject({
        lost: 120 - firsts.length,
        duplicated: arrivals.length - firsts.length,
        outOfOrder: overtaken.length,
        wrong: 0,
      });
    }),
    { seed: 1 },
  );
});
