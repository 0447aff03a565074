import type { Binding, Bindings } from "../contract/binding.js";
import type { Status } from "../contract/format/contract-file.js";
import type { Governance } from "../contract/format/governance.js";
import type { Meaning } from "../enforcer/meaning.js";

export type { Binding };

/** What one version of a contract has to do with concepts, as plain JSON. */
export interface Usage extends Bindings {
  readonly contract: string;
  readonly version: string;
  readonly status: Status;
  readonly team?: string | undefined;
  readonly consumers: NonNullable<Governance["consumers"]>;
  /** It keeps the definitions in `meanings`, whatever becomes of its concepts. */
  readonly pinned: boolean;
  /** What it enforces, by full name. */
  readonly meanings: Readonly<Record<string, Meaning>>;
}
