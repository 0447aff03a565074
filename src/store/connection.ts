import { messageOf, WeirError } from "../errors/weir-error.js";
import { sleep } from "../transport/backoff.js";
import type { StoreAddress } from "./address.js";
import type { Database, Write } from "./database.js";
import { checkFormat, create, type Migration, type Upgrade, upgrade } from "./format.js";

/** A commit carries the format as its condition. A reader can only look again, this often. */
const RECHECK_MS = 1000;
/** A driver would wait for a silent server until its own timeout, and keep the process from ending. */
const CLOSE_MS = 500;

/** A database that is opened at its first use, and again after a failure, and whose format has been checked. */
export class Connection {
  /** As errors name it. */
  readonly name: string;
  readonly #address: StoreAddress;
  readonly #migrations: readonly Migration[];
  readonly #creates: boolean;
  #database: Promise<Database> | undefined;
  #format: Promise<Write> | undefined;
  #checkedAt = 0;
  #closed = false;

  constructor(address: StoreAddress, migrations: readonly Migration[], creates: boolean) {
    this.name = `the store ${address.printable}`;
    this.#address = address;
    this.#migrations = migrations;
    this.#creates = creates;
  }

  use<T>(work: (database: Database, format: Write) => Promise<T>): Promise<T> {
    return this.#attempt(this.#creates, async (database) => {
      if (!this.#format || performance.now() - this.#checkedAt > RECHECK_MS) {
        this.#checkedAt = performance.now();
        this.#format = this.#checkFormat(database);
      }
      return work(database, await this.#format);
    });
  }

  commit(stamp: string, writes: readonly Write[]): Promise<boolean> {
    return this.use(async (database, format) => {
      const made = await database.commit(stamp, [format, ...writes]).catch((error) => {
        if (error instanceof WeirError) throw error;
        throw new Error(
          `${messageOf(error).replace(/\.$/, "")}. The change may have been stored all the same`,
        );
      });
      if (!made) this.#format = undefined;
      return made;
    });
  }

  /** Looks at the format afresh. */
  ready(): Promise<void> {
    this.#format = undefined;
    return this.use(async () => {});
  }

  create(): Promise<boolean> {
    return this.#attempt(true, (database) => create(database, this.#migrations));
  }

  upgrade(): Promise<Upgrade> {
    return this.#attempt(false, (database) => upgrade(database, this.#migrations));
  }

  async close(): Promise<void> {
    this.#closed = true;
    const opened = this.#database;
    this.#database = undefined;
    const closing = opened?.then((database) => database.close()).catch(() => {});
    const closed = new AbortController();
    await Promise.race([closing, sleep(CLOSE_MS, closed.signal)]);
    closed.abort();
  }

  async #checkFormat(database: Database): Promise<Write> {
    if (this.#creates) await create(database, this.#migrations);
    return checkFormat(database, this.#migrations);
  }

  async #attempt<T>(creates: boolean, work: (database: Database) => Promise<T>): Promise<T> {
    if (this.#closed) throw new WeirError("unavailable", `${this.name} has been closed.`);
    this.#database ??= this.#address.open(creates).catch((error) => {
      this.#database = undefined;
      throw error;
    });
    try {
      return await work(await this.#database);
    } catch (error) {
      this.#format = undefined;
      const code = error instanceof WeirError ? error.code : "unavailable";
      const cause = this.#address.withoutSecrets(messageOf(error)).replace(/\.$/, "");
      throw new WeirError(code, `cannot use ${this.name}: ${cause}`);
    }
  }
}
