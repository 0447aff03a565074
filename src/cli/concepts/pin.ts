import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import type { Catalog } from "../../catalog/catalog.js";
import { pinsPathOf } from "../../catalog/concept-files.js";
import { loadCatalog } from "../../catalog/load-catalog.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { parseDocument } from "../../document/document.js";
import { LoadError } from "../../errors/load-error.js";
import { WeirError } from "../../errors/weir-error.js";
import { differingKeys } from "../../evolution/diff/content.js";
import { isReleased } from "../../evolution/diff/history.js";
import { printable } from "../../evolution/diff/report/text.js";
import { pinKey, pinsText, readPins } from "../../semantic/pins.js";
import { fileError } from "../../transport/file/file-error.js";
import { counted, say, tell } from "../command.js";
import { catalogAt } from "../git-base.js";
import type { LoadFlags } from "../load-options.js";
import { type Project, projectAt } from "../project.js";

export interface PinFlags extends LoadFlags {
  readonly base?: string;
}

/** A version with the definitions to keep, and the file that it is in today. */
type Pinning = readonly [contract: CompiledContract, file: string];

export async function pinVersions(path: string | undefined, flags: PinFlags): Promise<void> {
  const project = await projectAt(path, flags);
  if (!existsSync(project.location.replace(/#.*/, "")) && !existsSync(project.location)) {
    const message =
      "weir pin needs contracts that are files here. A store pins each version as it is published.";
    throw new WeirError("invalid_input", message);
  }
  const pinnings =
    flags.base === undefined ? await unpinned(project) : await changedSince(flags.base, project);
  for (const [contract, file] of pinnings) {
    const target = pinsPathOf(file);
    const earlier = existsSync(target) && parseDocument(readFileSync(target), target, "invalid_contract");
    const pins = earlier ? readPins(earlier, project.options.extensions) : {};
    try {
      writeFileSync(target, pinsText({ ...pins, [pinKey(contract)]: contract.definition.concepts ?? {} }));
    } catch (error) {
      throw fileError("write", target, error);
    }
    say(printable(`pinned  ${contract.name} ${contract.version} in ${relative(".", target)}`));
  }
  tell(`${counted(pinnings.length, "version")} pinned`);
}

async function unpinned({ location, options }: Project): Promise<Pinning[]> {
  const { contracts } = await loadCatalog(location, options);
  return contracts
    .filter((contract) => isReleased(contract) && contract.definition.concepts && !contract.isPinned)
    .map((contract) => [contract, contract.file]);
}

async function changedSince(ref: string, project: Project): Promise<Pinning[]> {
  const { location, options } = project;
  // With a concept gone, the versions that bind it load only once they are pinned.
  const today: Catalog | undefined = await loadCatalog(location, options).catch((error) => {
    if (!(error instanceof LoadError)) throw error;
    tell(`the contracts do not load as they are now, so every version released at ${ref} is pinned`);
    return undefined;
  });
  const base = await catalogAt(ref, project, today);
  const { extensions } = options;
  return (base?.contracts ?? []).filter(isReleased).flatMap((then): Pinning[] => {
    if (!today) {
      const file = base?.fileToday(then) ?? "";
      return then.definition.concepts && !then.isPinned && existsSync(file) ? [[then, file]] : [];
    }
    const now = today.versionsOf(then.name).find(({ version }) => version === then.version);
    const keys = now ? differingKeys({ contract: then, extensions }, { contract: now, extensions }) : [];
    // An edited schema may bind other names, and is for weir check to refuse.
    return now && keys.includes("concepts") && !keys.includes("schema") ? [[then, now.file]] : [];
  });
}
