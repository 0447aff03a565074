// A trial from start to end: traffic, the fault, draining, and the accounts.

import { Trial } from "./trial.js";

const DRAIN_PATIENCE_MS = 600_000;

/** Gives the ledger's balance, with the recovery time and whatever the fault measured. */
export async function conduct(setting) {
  const { fault, route, size } = setting;
  const trial = await Trial.open(setting);
  const { fleet, traffic, ledger } = trial;
  const killReplicas = () => fleet.kill();
  process.once("exit", killReplicas);
  try {
    while (fleet.replicas.length < Math.min(fault.replicas, route.to.mostReplicas ?? Infinity)) fleet.spawn();
    await fleet.running();
    traffic.flow(size).catch(trial.fail);
    await trial.caughtUp();

    const measured = await fault.strike(trial);

    await traffic.stop();
    await traffic.burst((size.leastMessages ?? 0) - ledger.sent);
    await drain(trial);
    const { aborted } = await readSinks(trial, route.exactlyOnce && fault.interruptsWork);
    trial.throwIfFailed();
    for (const end of [trial.from, trial.to, trial.dlq]) await end.remove();
    return { ...ledger.balance(), aborted, recovery: trial.recovery, ...measured };
  } finally {
    traffic.stop().catch(() => {});
    await killReplicas();
    process.off("exit", killReplicas);
  }
}

/** Until the source holds nothing and no replica lives. What has not come out by then never will. */
async function drain(trial) {
  const { fleet, from } = trial;
  const isEmpty = async () => (await from.backlog()) === 0;
  do {
    if (fleet.replicas.length === 0) fleet.spawn();
    await fleet.running();
    await trial.until("the source is drained", isEmpty, { patienceMs: DRAIN_PATIENCE_MS });
    await fleet.stop();
  } while (!(await isEmpty()));
}

async function readSinks(trial, countsAborted) {
  const { to, dlq, ledger, route } = trial;
  for (const sink of route.exactlyOnce ? [to, dlq] : [])
    await trial.until("no transaction is open", sink.isSettled);
  let committed = 0;
  for await (const texts of to.read()) {
    for (const text of texts) ledger.forwarded(text);
    committed += texts.length;
  }
  for await (const texts of dlq.read()) for (const text of texts) ledger.deadLettered(text);
  if (!countsAborted) return {};
  let written = 0;
  for await (const texts of to.read({ isolation: "read_uncommitted" })) written += texts.length;
  return { aborted: written - committed };
}
