import { useSession } from "../shell/session.js";
import { Notice } from "./states.js";

export function NoStore({ so }: { so: string }) {
  if (useSession().server.keepsHistory) return null;
  return (
    <Notice tone="plain">
      This Weir has no store, so {so}. Add a <code>store</code> section to weir.yaml.
    </Notice>
  );
}
