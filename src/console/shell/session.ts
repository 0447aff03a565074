import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Session } from "../../api/shapes/session.js";

export const SessionContext = createContext<Session | undefined>(undefined);

/** The shell draws no page before it knows who asks. */
export const useSession = (): Session => useContext(SessionContext) as Session;
