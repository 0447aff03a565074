import type { ProposalSummary } from "../../../api/shapes/semantic-proposals.js";
import type { Pending } from "../../graph/lines.js";
import { Badge, type Tone } from "../../parts/badge.js";
import { link } from "../../shell/location.js";

export const ConceptLink = ({ id, text = id }: { id: string; text?: string }) => (
  <a href={link(["concepts"], { concept: id })}>{text}</a>
);

export const proposalLink = (number: number): string => link(["concepts", "proposals", String(number)]);

const TONES: Record<Pending | ProposalSummary["state"], Tone> = {
  ...{ added: "good", changed: "warn", removed: "bad" },
  ...{ open: "warn", approved: "good", rejected: "bad", withdrawn: "plain" },
};

/** What an edit does, or the state of a proposal. */
export const Mark = ({ of }: { of: keyof typeof TONES }) => <Badge tone={TONES[of]}>{of}</Badge>;
