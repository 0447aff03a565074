import { parseStoreAddress } from "./address.js";
import { AuditLog } from "./audit-log.js";
import { Connection } from "./connection.js";
import { Contracts } from "./contracts.js";
import { Directory } from "./directory.js";
import { MIGRATIONS, type Migration, type Upgrade } from "./format.js";
import { QualityHistory } from "./quality-history.js";
import { Records } from "./records.js";
import { Vocabulary } from "./semantic/vocabulary.js";
import { Violations } from "./violations.js";

/** Every method rejects with a WeirError, whose code is `unavailable` while the database is down. */
export interface Store {
  /** Without credentials. */
  readonly address: string;
  readonly contracts: Contracts;
  readonly directory: Directory;
  readonly log: AuditLog;
  readonly quality: QualityHistory;
  readonly semantic: Vocabulary;
  readonly violations: Violations;
  /** What the others are built on. */
  readonly records: Records;
  /** Connects, and rejects unless this release can use the store. */
  ready(): Promise<void>;
  /** False if it was set up already. */
  init(): Promise<boolean>;
  upgrade(): Promise<Upgrade>;
  close(): Promise<void>;
}

export interface OpenOptions {
  /** Set it up at its first use, if nobody has. A memory store always is. */
  readonly create?: boolean;
  readonly now?: () => number;
  readonly migrations?: readonly Migration[];
}

/** Connects only at the first use, so a database that is down does not fail it. Throws for a bad address. */
export function openStore(address: string, options: OpenOptions = {}): Store {
  const { create = address.startsWith("memory:"), now = Date.now, migrations = MIGRATIONS } = options;
  const parsed = parseStoreAddress(address);
  const connection = new Connection(parsed, migrations, create);
  const records = new Records(connection);
  const log = new AuditLog(records, now);
  return {
    address: parsed.printable,
    contracts: new Contracts(records, log, now),
    directory: new Directory(records, log),
    log,
    quality: new QualityHistory(records),
    semantic: new Vocabulary(records, log, now),
    violations: new Violations(records, log, now),
    records,
    ready: () => connection.ready(),
    init: () => connection.create(),
    upgrade: () => connection.upgrade(),
    close: () => connection.close(),
  };
}
