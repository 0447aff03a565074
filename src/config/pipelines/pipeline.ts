import type { Document } from "../../document/document.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Transport } from "../../transport/transport.js";
import { Addresses } from "../addresses.js";
import { Checker, type Path } from "../checker.js";
import type { Config } from "../config.js";
import { refuseCycles } from "../cycles.js";
import { pipelineOptions } from "../pipeline-options.js";
import { connectionAt } from "../read-file.js";
import { type RouteConfig, readRoute } from "../route-config.js";
import { type Environment, expand, mapTexts } from "../variables.js";
import { fill } from "./fill.js";
import { runParamsOf } from "./param-uses.js";
import {
  checkGiven,
  faultOf,
  type Parameter,
  type Parameters,
  readParameters,
  type Values,
} from "./parameters.js";
import { wiringWith } from "./position.js";

const heading = pipelineOptions.pick({ name: true, description: true, params: true }).loose();

/** The configuration of one run: its route is the only one. */
export type RunConfig = Config & { readonly routes: readonly [RouteConfig] };

export interface Written {
  /** Its value is the pipeline's keys, with nothing filled in. */
  readonly document: Document;
  /** The files and folders that it is in, beside the configuration. */
  readonly files: readonly string[];
  readonly text: () => string;
  /** Undefined for a pipeline in code, whose texts hold no variables. */
  readonly env: Environment | undefined;
  readonly folder: string;
}

export interface Asked {
  readonly params?: Values | undefined;
  /** Keys that replace the pipeline's own. */
  readonly override?: Readonly<Record<string, unknown>> | undefined;
  /** It is only to be checked, so a parameter may be missing. */
  readonly isCheck?: boolean;
  /** Only its dead letters are to be read, so it needs no parameter but those of its `dlq`. */
  readonly isLook?: boolean;
  readonly transports?: readonly Transport[];
}

/** A pipeline as it is written. It becomes a route for each run, once it has its variables and parameters. */
export class Pipeline {
  readonly name: string;
  readonly description: string | undefined;
  readonly params: Parameters;
  readonly written: Written;

  /** Throws a LoadError for a bad name or parameter, or a parameter in a place that takes none. */
  constructor(written: Written) {
    const checker = new Checker(written.document);
    const head = checker.check(heading, mapTexts(written.document.value, String), []);
    this.written = written;
    this.name = head?.name ?? "";
    this.description = head?.description;
    this.params = readParameters(head?.params ?? {}, checker);
    checker.add(fill(this, new Map()).misplaced);
    checker.refuseIfAny();
  }

  /** Throws a WeirError: `invalid_input` for the parameters that are given, and a LoadError for the rest. */
  configure(
    config: Config,
    { params: given = {}, override, isCheck = false, isLook = false, transports }: Asked = {},
  ): RunConfig {
    const isNeeded = (name: string) => (isLook ? this.choosesDlqBy(name) : !isCheck);
    checkGiven(this.name, this.params, given, isNeeded);
    const document = this.#beside(config.document);
    const checker = new Checker(document);
    const values = new Map([...this.#defaults(given, checker), ...Object.entries(given)]);
    const { value, unset, misplaced, refused, placesOf } = fill(this, values);
    if (refused.length > 0) throw new WeirError("invalid_input", [...new Set(refused)].join("\n"));
    checker.add([...unset, ...misplaced]);
    checker.refuseIfAny();

    const options = checker.check(pipelineOptions, { ...Object(value), ...override }, []);
    const file = { ...config, routes: [], concepts: undefined };
    const addresses = new Addresses(file, checker, config.unset, transports);
    // In a check one may be undefined, which expressions take for a value that is not known yet.
    const params = Object.fromEntries(
      [...this.params.keys()].map((name) => [name, values.get(name) as string]),
    );
    const { folder } = config;
    const around = { file, folder, addresses, checker, params };
    const route = options && readRoute({ ...options, paused: false }, [], around);
    if (route) refuseCycles([route], folder, checker);
    checker.refuseIfAny();
    const { wiring, policy } = route as RouteConfig;
    const sendsByHttp = wiring.to?.endpoint.scheme.startsWith("http") ?? false;
    const texts = Object.fromEntries([...this.params.keys()].map((name) => [name, values.get(name) ?? ""]));
    const runParams = runParamsOf(texts, placesOf, policy.transforms?.steps ?? [], sendsByHttp);
    const ofRun = { ...(route as RouteConfig), wiring: wiringWith(wiring, runParams, placesOf, checker) };
    checker.refuseIfAny();
    return { ...config, document, routes: [ofRun] };
  }

  choosesDlqBy(param: string): boolean {
    return fill(this, new Map())
      .placesOf(param)
      .some(([key]) => key === "dlq");
  }

  /** Its `to` and `dlq` alone, for one that cannot be configured. Undefined if the fault is in those. */
  outputs(config: Config, given: Values): RunConfig | undefined {
    const { document } = this.written;
    const { name, params, to, dlq } = Object(document.value);
    const value = { name, params, to, dlq, from: "file:-", on_violation: "halt" };
    const sound = Object.entries(given).filter(
      ([key, text]) => faultOf(text, this.params.get(key) as Parameter) === undefined,
    );
    try {
      const outline = new Pipeline({ ...this.written, document: { ...document, value } });
      return outline.configure(config, { params: Object.fromEntries(sound), isCheck: true });
    } catch (error) {
      if (error instanceof WeirError) return undefined;
      throw error;
    }
  }

  /** A default may hold variables. */
  *#defaults(given: Values, checker: Checker): Generator<[string, string]> {
    for (const [name, parameter] of this.params) {
      if (parameter.default === undefined || Object.hasOwn(given, name)) continue;
      const { pieces, faults } = expand(parameter.default, this.written.env, this.written.folder);
      const fault = faultOf(pieces.join(""), parameter);
      const problem = faults[0] ?? (fault && `the default of ${name} ${fault}.`);
      if (problem) checker.report(["params", name, "default"], problem);
      else yield [name, pieces.join("")];
    }
  }

  /** The pipeline's own keys, and the configuration's connections. */
  #beside(main: Document): Document {
    const { document } = this.written;
    const holder = (path: Path): Document => (connectionAt(path) ? main : document);
    return {
      ...main,
      problemAt: (path, ...rest) => holder(path).problemAt(path, ...rest),
      textAt: (path) => holder(path).textAt(path),
    };
  }
}
