import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { Icon, type Tone } from "./badge.js";

interface Titled {
  readonly title: string;
  /** Beside the title. */
  readonly badge?: ComponentChildren;
  /** At the far end of the title's line. */
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** The top of a page. Its children are one sentence under the title. */
export function Heading({ title, badge, actions, children }: Titled) {
  useEffect(() => {
    document.title = `${title} · Weir`;
  }, [title]);
  return (
    <div class="heading">
      <div>
        <div class="row">
          <h1>{title}</h1>
          {badge}
        </div>
        {children && <p class="muted">{children}</p>}
      </div>
      {actions && <div class="row bottom">{actions}</div>}
    </div>
  );
}

/** `flush` is for a table or a list, which reaches the card's edges. */
export function Card({ title, badge, actions, flush, children }: Titled & { flush?: boolean }) {
  return (
    <section class="card">
      <div class="card-head">
        <div class="row">
          <h2>{title}</h2>
          {badge}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      <div class={flush ? "flush" : "padded stack"}>{children}</div>
    </section>
  );
}

/** Names and values. One without a value is left out. */
export function Facts({ of }: { of: readonly (readonly [name: string, value: ComponentChildren])[] }) {
  return (
    <dl class="facts">
      {of
        .filter(([, value]) => value !== undefined && value !== null && value !== false && value !== "")
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export interface Figure {
  readonly name: string;
  readonly value: string;
  readonly note?: string;
  /** Marks the figure, and stands before its note. */
  readonly alarm?: { readonly tone: Tone; readonly word: string };
}

export function Figures({ of }: { of: readonly Figure[] }) {
  return (
    <dl class="figures">
      {of.map(({ name, value, note, alarm }) => (
        <div key={name} class={alarm && `alarm ${alarm.tone}`}>
          <dt>{name}</dt>
          <dd class="value">{value}</dd>
          <dd class="note">
            {alarm && <Icon tone={alarm.tone} />}
            {alarm ? `${alarm.word} · ${note}` : note}
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** What may scroll must be reachable by keyboard. */
export function Scrolling({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys scroll it
    // biome-ignore lint/a11y/useSemanticElements: a section would be one more landmark for each block
    <div class="scrolling" role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}
