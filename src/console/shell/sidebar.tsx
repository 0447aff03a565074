import { useEffect, useState } from "preact/hooks";
import type { Session } from "../../api/shapes/session.js";
import { inTab } from "../data/storage.js";
import { PAGES } from "../pages/index.js";
import { Select } from "../parts/controls.js";
import { link } from "./location.js";
import { switchToken } from "./sign-in.js";
import { applyTheme, chosenTheme, THEMES } from "./theme.js";

interface Props {
  readonly page: string;
  readonly session: Session | undefined;
  readonly live: boolean;
  onLive(live: boolean): void;
}

const GROUPS = [...new Set(PAGES.map(({ group }) => group))];

export function Sidebar({ page, session, live, onLive }: Props) {
  const [open, setOpen] = useState(false);
  const [theme, setTheme] = useState(chosenTheme);
  useEffect(() => setOpen(false), [page]);
  useEffect(() => applyTheme(theme), [theme]);
  return (
    <header class="sidebar" data-open={open}>
      <div class="brand">
        <a href="#/">
          <img src="icon.svg" alt="" width="24" height="24" />
          Weir
        </a>
        <button type="button" class="button menu" aria-expanded={open} onClick={() => setOpen(!open)}>
          Menu
        </button>
      </div>
      <nav aria-label="Pages">
        {GROUPS.map((group) => (
          <ul key={group} aria-label={group}>
            {PAGES.filter((each) => each.group === group).map(({ path, title }) => (
              <li key={path}>
                <a href={link([path])} aria-current={path === page ? "page" : undefined}>
                  {title}
                </a>
              </li>
            ))}
          </ul>
        ))}
      </nav>
      <div class="settings">
        <label class="check">
          <input type="checkbox" checked={live} onChange={() => onLive(!live)} />
          Live figures
        </label>
        <Select label="Theme" value={theme} options={Object.entries(THEMES)} onChange={setTheme} />
        {session && <Identity session={session} />}
      </div>
    </header>
  );
}

function Identity({ session: { name, role, team, server } }: { session: Session }) {
  return (
    <div class="identity">
      <p>
        <strong>{name}</strong> · {role === "read" ? "read only" : "read and write"}
        {team !== null && <> · team {team}</>}
      </p>
      {inTab.get("token") === null ? (
        name !== "local" && <a href={link(["sign-in"])}>Use a token</a>
      ) : (
        <button type="button" class="as-link" onClick={() => switchToken(null)}>
          Forget this token
        </button>
      )}
      <p>
        Weir {server.version} · <a href="licenses.txt">Licences</a>
      </p>
    </div>
  );
}
