import "./shell.css";
import { useEffect, useErrorBoundary, useRef, useState } from "preact/hooks";
import type { Session } from "../../api/shapes/session.js";
import { Live, useAnswer } from "../data/use-answer.js";
import { PAGES } from "../pages/index.js";
import { Heading } from "../parts/layout.js";
import { Failure, Loading, Notice } from "../parts/states.js";
import { type Location, useLocation } from "./location.js";
import { SessionContext } from "./session.js";
import { Sidebar } from "./sidebar.js";
import { SignIn } from "./sign-in.js";

export function App() {
  const location = useLocation();
  const [live, setLive] = useState(true);
  // Asked again and again, to notice a server that has gone or a token that was withdrawn.
  const { data: session, error } = useAnswer<Session>("me", { every: 3000, patience: 10_000 });
  const [page = ""] = location.path;
  const place = location.path.join("/");

  const main = useRef<HTMLElement>(null);
  const shown = useRef(place);
  useEffect(() => {
    if (shown.current === place) return;
    shown.current = place;
    main.current?.focus();
    scrollTo(0, 0);
  }, [place]);

  function content() {
    if (error?.status === 401 || page === "sign-in") return <SignIn />;
    if (session) return <Page key={place} {...location} />;
    if (!error) return <Loading />;
    return (
      <>
        <Heading title="No connection" />
        <Failure error={error} />
      </>
    );
  }

  return (
    <div class="shell">
      <button type="button" class="button skip" onClick={() => main.current?.focus()}>
        Skip to the page
      </button>
      <Sidebar page={page} session={session} live={live} onLive={setLive} />
      <main ref={main} tabIndex={-1}>
        <SessionContext.Provider value={session}>
          <Live.Provider value={live}>{content()}</Live.Provider>
        </SessionContext.Provider>
        <div class="banner" role="status">
          {session && error?.unreachable && (
            <Notice tone="bad">
              Weir does not answer. These are its last figures; the console keeps trying.
            </Notice>
          )}
          {!live && <Notice tone="warn">Live figures are off, so this page does not refresh.</Notice>}
        </div>
      </main>
    </div>
  );
}

function Page(location: Location) {
  const [crash] = useErrorBoundary((error) => console.error(error));
  const View = PAGES.find(({ path }) => path === (location.path[0] ?? ""))?.View;
  if (crash) return <Heading title="This page failed">Reload it. The browser's log has the cause.</Heading>;
  if (View) return <View {...location} />;
  return (
    <Heading title="No such page">
      The link may be from another release. <a href="#/">Go to the overview.</a>
    </Heading>
  );
}
