import type { ComponentChildren } from "preact";
import type { Page } from "../../../api/shapes/basics.js";
import { useAnswer } from "../../data/use-answer.js";
import { Heading } from "../../parts/layout.js";
import { link } from "../../shell/location.js";

const TABS = { "": "Graph", proposals: "Proposals", health: "Health" };

interface Props {
  readonly tab: keyof typeof TABS;
  readonly actions?: ComponentChildren;
}

/** The heading and the tabs that all these pages share. */
export function Top({ tab, actions }: Props) {
  const { data } = useAnswer<Page<unknown>>("semantic/proposals?state=open&limit=99", { every: 15_000 });
  const open = data?.items.length ? `${data.items.length}${data.next === null ? "" : "+"} open` : undefined;
  return (
    <>
      <Heading title="Concepts" actions={actions}>
        What fields mean, said once for all contracts.
      </Heading>
      <nav class="tabs" aria-label="Concepts">
        {Object.entries(TABS).map(([path, title]) => (
          <a
            key={path}
            href={link(path ? ["concepts", path] : ["concepts"])}
            aria-current={path === tab || undefined}
          >
            {title} {path === "proposals" && open && <span class="chip">{open}</span>}
          </a>
        ))}
      </nav>
    </>
  );
}
