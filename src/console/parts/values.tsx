import { link } from "../shell/location.js";
import { clock, day, NOTHING } from "../text/figures.js";
import { linkTarget } from "../text/link-target.js";
import { Scrolling } from "./layout.js";

export function Time({ at }: { at: string | null }) {
  const date = new Date(at ?? Number.NaN);
  if (at === null || Number.isNaN(date.getTime())) return <>{at ?? NOTHING}</>;
  return (
    <time dateTime={at} title={at}>
      {day(date) === day(new Date()) ? clock(date) : `${day(date)} ${clock(date)}`}
    </time>
  );
}

/** Text from a contract, which is a link only if that is safe. */
export function MaybeLink({ text }: { text: string }) {
  const target = linkTarget(text);
  if (target === undefined) return <>{text}</>;
  return (
    <a href={target} target="_blank" rel="noopener noreferrer">
      {text}
    </a>
  );
}

export function ContractLink({ name, version }: { name: string; version?: string | null }) {
  return <a href={link(["contracts", name], { version })}>{version ? `${name} ${version}` : name}</a>;
}

export const Chips = ({ of }: { of: readonly string[] }) => (
  <span class="chips">
    {of.map((text) => (
      <span key={text} class="chip">
        {text}
      </span>
    ))}
  </span>
);

export const Params = ({ of }: { of: Readonly<Record<string, string>> }) => (
  <Chips of={Object.entries(of).map(([name, value]) => `${name} = ${value}`)} />
);

export const Code = ({ label, text }: { label: string; text: string }) => (
  <Scrolling label={label}>
    <pre class="code">{text}</pre>
  </Scrolling>
);

interface Cause {
  readonly path: string | null;
  readonly code: string | null;
  readonly rule?: string | null;
  readonly reason?: string;
}

/** What fails, and how: a field and its keyword, or a rule. */
export function causeWords({ path, code, rule, reason }: Cause): [what: string, how: string] {
  if (rule) return [rule, "rule"];
  return [path === null || path === "$" ? "whole message" : path, code ?? reason ?? ""];
}

export function CauseName({ of }: { of: Cause }) {
  const [what, how] = causeWords(of);
  return (
    <>
      <code>{what}</code> <span class="muted">{how}</span>
    </>
  );
}
