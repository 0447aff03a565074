import semver from "semver";
import { parseContractRange } from "../config/route-options.js";
import type { Status } from "../contract/format/contract-file.js";
import { parseVersion } from "../contract/identity.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import { printable } from "../evolution/diff/report/text.js";
import { packContracts } from "../publishing/pack.js";
import { pullInto } from "../publishing/pull.js";
import { readSeed } from "../publishing/seed.js";
import { counted, type ExitStatus, say, tell, tellWarnings } from "./command.js";
import { pushFound, sayVerdict, standingText, statusOf } from "./store-push.js";
import type { PushFlags } from "./store-schemes.js";
import { planSchemes, writeSchemes } from "./store-schemes-pull.js";
import type { Session } from "./store-session.js";

type Action = (session: Session, given: never, flags: never) => Promise<ExitStatus>;

const timeOf = (at: number): string => new Date(at).toISOString();

function sayTable(rows: readonly (readonly string[])[]): void {
  const cells = rows.map((row) => row.map(printable));
  const widths =
    cells[0]?.map((_, at) => cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0)) ?? [];
  for (const row of cells)
    say(
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    );
}

export const ACTIONS = {
  async init(session: Session) {
    const store = session.store();
    const isNew = await store.init();
    await store.ready();
    say(`${store.address} ${isNew ? "is set up" : "was set up already"}`);
    return 0;
  },

  async upgrade(session: Session) {
    const { from, to } = await session.store().upgrade();
    say(
      from === to
        ? `${session.name} is up to date, in format ${to}`
        : `${session.name} went from format ${from} to ${to}`,
    );
    return 0;
  },

  async seed(session: Session, [folder]: [string], flags: PushFlags) {
    const { directory } = session.store();
    const approved = await session.schemes.approved();
    const { lists, ...found } = await readSeed(folder, { ...session.options, schemes: approved });
    tellWarnings(found.warnings);
    for (const [list, entries] of lists) {
      const changed = await directory.put(list, entries, session.actor.name);
      say(`listed     ${counted(entries.length, list.slice(0, -1))} (${changed} new or changed)`);
    }
    return pushFound(session, found, approved, flags);
  },

  async push(session: Session, [path]: [string], flags: PushFlags) {
    const approved = await session.schemes.approved();
    const found = await packContracts(path, { ...session.options, schemes: approved });
    tellWarnings(found.warnings);
    return pushFound(session, found, approved, flags);
  },

  async status(
    session: Session,
    [argument, status]: [string, Status],
    { sunset }: { sunset?: string | false },
  ) {
    const [, name, written = ""] = /^([^@]+)@(.+)$/.exec(argument) ?? [];
    const version = /^v?\d+\.\d+\./.test(written) ? parseVersion(written) : undefined;
    if (name === undefined || version === undefined)
      throw new WeirError("invalid_input", "name one version in full, as orders@1.2.0.");
    const wanted = { status, sunset: sunset === false ? null : sunset };
    const verdict = await session.publisher.setStatus(name, version, wanted, session.actor);
    sayVerdict(`${name} ${version}`, verdict);
    return verdict.outcome === "refused" ? statusOf(verdict) : 0;
  },

  async pull(session: Session, [given]: [string[]], { to, force = false }: { to: string; force?: boolean }) {
    const ranges = given.map((argument) => {
      const range = parseContractRange(argument);
      if (range) return range;
      throw new WeirError("invalid_input", printable(`"${argument}" is not NAME or NAME@RANGE.`));
    });
    const all =
      (await session.snapshot(given.length > 0 ? ranges.map(({ name }) => name) : undefined))?.versions ?? [];
    const matches = ranges.map(({ name, range }) =>
      all.filter((each) => each.name === name && (range === "*" || semver.satisfies(each.version, range))),
    );
    const missing = given.find((_, index) => matches[index]?.length === 0);
    if (missing !== undefined)
      throw new WeirError("not_found", printable(`${session.name} holds no version of ${missing}.`));
    const versions = given.length > 0 ? [...new Set(matches.flat())] : all;
    // A version carries the definitions that it binds, so one that is asked for by name needs no scheme.
    const schemes = given.length > 0 ? [] : await session.schemes.approved();
    const files = await planSchemes(to, schemes, session.options, force);
    const places = await pullInto(to, versions, session.options, force);
    await writeSchemes(files);
    for (const place of [...files.map(({ path }) => path), ...places]) say(printable(place));
    const more = files.length > 0 ? ` and ${counted(files.length, "scheme")}` : "";
    tell(`${counted(versions.length, "version")}${more} pulled`);
    return 0;
  },

  async list(session: Session, [name]: [string?], { json }: { json?: boolean }) {
    const { items } = await session.store().contracts.list({ limit: Number.POSITIVE_INFINITY });
    const contracts = items.filter((contract) => (name ?? contract.name) === contract.name);
    if (name !== undefined && contracts.length === 0) {
      const hint = didYouMean(
        name,
        items.map((contract) => contract.name),
      );
      throw new WeirError(
        "not_found",
        printable(`${session.name} holds no contract named "${name}".${hint}`),
      );
    }
    const versions = contracts.flatMap(({ name, governance: { owner, domain = null }, versions }) =>
      versions.map(({ version, status, sunset, publishedAt, publishedBy }) => ({
        ...{ name, version, status, sunset, team: owner?.team ?? null, domain },
        ...{ publishedAt: timeOf(publishedAt), publishedBy },
      })),
    );
    if (json) for (const each of versions) say(JSON.stringify({ ...each, sunset: each.sunset ?? null }));
    else if (versions.length === 0)
      tell(`${session.name} holds no contract. Publish one: weir store push PATH`);
    else {
      const rows = versions.map((each) => [
        ...[each.name, each.version, standingText(each), each.team ?? "-", each.domain ?? "-"],
        ...[each.publishedAt.slice(0, 10), each.publishedBy],
      ]);
      sayTable([["CONTRACT", "VERSION", "STATUS", "OWNER", "DOMAIN", "PUBLISHED", "BY"], ...rows]);
    }
    return 0;
  },

  async log(session: Session, [contract]: [string?], { limit, json }: { limit: number; json?: boolean }) {
    const { items, next } = await session.store().log.list({ contract, limit });
    if (json) for (const entry of items) say(JSON.stringify({ ...entry, at: timeOf(entry.at) }));
    else {
      const rows = items.map(({ at, actor, action, contract, version, route, details = {} }) => [
        ...[timeOf(at).replace(/\.\d+/, ""), actor, action],
        [contract, version, route && `route ${route}`].filter(Boolean).join(" ") || "-",
        Object.entries(details)
          .map(([key, value]) => `${key}: ${value}`)
          .join(", "),
      ]);
      sayTable(rows);
    }
    if (items.length === 0) tell("the log holds no such entry");
    if (next !== null) tell("there are older entries: raise --limit");
    return 0;
  },
} satisfies Record<string, Action>;
