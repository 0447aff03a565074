import type { CompileOptions } from "../contract/compile-contract.js";
import { refusal } from "../contract/refusal.js";
import { formatProblem, type Problem } from "../errors/load-error.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import type { BundledVersion, Snapshot } from "../store/bundle.js";
import { type Catalog, catalogOf, type Followed } from "./catalog.js";
import type { Feed } from "./feed.js";
import { readCache } from "./follow-cache.js";
import { type Loaded, VersionLoader } from "./version-loader.js";

export interface Following {
  /** Only these contracts, so that one which this process has no use for cannot keep it from loading. */
  readonly names?: readonly string[] | undefined;
  /** Whether it cannot do without this version. Of any that is not retired, unless given. */
  readonly needs?: ((version: BundledVersion) => boolean) | undefined;
  /** Why it could not run on these contracts. Asked only where there are last good ones to go back to. */
  readonly objections?: ((catalog: Catalog) => Promise<readonly Problem[]>) | undefined;
  /** The last good contracts, at a reload. */
  readonly last?: Followed | undefined;
  /** The file that holds them, at a start. */
  readonly cache?: string | undefined;
}

/**
 * The last good contracts stand in for a feed that is down, and for any one contract that cannot be used as it is
 * now. Without them, throws a LoadError for a version that does not load, and another WeirError for the feed.
 */
export async function loadFeed(feed: Feed, following: Following, options: CompileOptions): Promise<Catalog> {
  const { names, last, cache, needs = ({ status }) => status !== "retired", objections } = following;
  const loader = last?.loader.with(options) ?? new VersionLoader(options);
  const from = feed.name;
  const hasLastGood = last ? last.from === from : cache !== undefined;
  const lastGood = async (): Promise<Snapshot> => last?.snapshot ?? readCache(String(cache), from);

  const faultsOf = (loaded: readonly Loaded[]) =>
    loaded.flatMap(({ stored, problems }) => (needs(stored) ? problems : []));
  const problemsWith = async (loaded: readonly Loaded[]): Promise<readonly Problem[]> => [
    ...faultsOf(loaded),
    ...((await objections?.(catalogFrom(loaded, ""))) ?? []),
  ];
  function catalogFrom(
    loaded: readonly Loaded[],
    revision: string,
    { outage, heldBack }: Pick<Followed, "outage" | "heldBack"> = {},
  ): Catalog {
    const snapshot = { weir: 1, revision, versions: loaded.map(({ stored }) => stored) } as const;
    const why = heldBack ?? (outage && `Weir ${outage}`);
    const warnings = [
      ...(why && !last ? [{ file: String(cache), message: `this copy is in use, since ${why}` }] : []),
      ...loaded
        .flatMap(({ stored, problems }) => (stored.status === "retired" ? [] : problems))
        .map((problem) => ({ ...problem, message: `left out: ${problem.message}` })),
    ];
    const contracts = loaded.flatMap(({ contract }) => contract ?? []);
    return catalogOf(contracts, { followed: { from, snapshot, loader, outage, heldBack }, warnings });
  }

  let snapshot: Snapshot;
  try {
    snapshot = (await feed.snapshot(names)) as Snapshot;
  } catch (error) {
    if (!hasLastGood || !(error instanceof WeirError && error.retryable)) throw error;
    const without = (cause: string) => {
      const copy = last ? "The contracts in force" : `Its copy in ${cache}`;
      return new WeirError(error.code, `${error.message}\n${copy} cannot be used: ${cause}`);
    };
    const { versions, revision } = await lastGood().catch((fault) => {
      throw without(`${messageOf(fault)}.`);
    });
    const loaded = await loader.load(versions);
    const problems = await problemsWith(loaded);
    if (problems.length > 0) throw without(problems.map(formatProblem).join("\n"));
    return catalogFrom(loaded, revision, { outage: error.message });
  }

  const fresh = await loader.load(snapshot.versions);
  const problems = hasLastGood ? await problemsWith(fresh) : [];
  const older = problems.length > 0 ? await lastGood().catch(() => undefined) : undefined;
  const mended = older && (await holdBack(fresh, await loader.load(older.versions), problemsWith));
  if (mended) {
    const heldBack = `${from} has changes to ${mended.held.join(", ")} that cannot be used:\n${problems.map(formatProblem).join("\n")}`;
    return catalogFrom(mended.loaded, snapshot.revision, { heldBack });
  }
  if (faultsOf(fresh).length > 0) throw refusal(faultsOf(fresh));
  return catalogFrom(fresh, snapshot.revision);
}

/** Starts from the older contracts, and takes each fresh one that adds no problem. Undefined if any remain. */
async function holdBack(
  fresh: readonly Loaded[],
  older: readonly Loaded[],
  problemsWith: (loaded: readonly Loaded[]) => Promise<readonly Problem[]>,
): Promise<{ loaded: Loaded[]; held: string[] } | undefined> {
  const storedOf = (loaded: readonly Loaded[], name: string) =>
    JSON.stringify(
      loaded.flatMap(({ stored }) =>
        stored.name === name ? [[stored.version, stored.status, stored.sunset]] : [],
      ),
    );
  const names = new Set(older.map(({ stored }) => stored.name));
  const held = new Set([...names].filter((name) => storedOf(older, name) !== storedOf(fresh, name)));
  const mixed = () => [
    ...fresh.filter(({ stored }) => !held.has(stored.name)),
    ...older.filter(({ stored }) => held.has(stored.name)),
  ];
  let fewest = (await problemsWith(mixed())).length;
  for (const name of [...held]) {
    held.delete(name);
    const { length } = await problemsWith(mixed());
    if (length > fewest) held.add(name);
    else fewest = length;
  }
  return fewest === 0 ? { loaded: mixed(), held: [...held] } : undefined;
}
