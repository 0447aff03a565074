import { isContainer, isJsonObject } from "../../../value/json-object.js";
import { jsonTypeOf } from "../../../value/json-value.js";
import { describeThrown } from "../../thrown.js";
import { copyAsJson, isWrittenAlike, NotJson } from "../json-copy.js";
import { isOutage, NotNow } from "../not-now.js";
import type { StepOptions, TransformContext } from "../options.js";
import { UNKNOWN } from "../record-shape.js";
import { ANYWHERE, FILTERED, StepFailure, type StepMaker } from "../step.js";

const TIMEOUT_MS = 30_000;

export const callFunction: StepMaker<StepOptions["function"]> = (options, site) => {
  const transform = typeof options === "string" ? site.functionAt(options) : options;
  const params = Object.freeze({ ...site.params }) as TransformContext["params"];
  const context: TransformContext = Object.freeze({ route: site.route, params });

  function resultOf(given: unknown, record: unknown): unknown {
    if (given === null) return FILTERED;
    if (given === undefined)
      throw failure("undefined", "returned nothing. Return the record, or null to filter it");
    const result = copyAsJson(given, site.maxDepth);
    // `(user) => user.age >= 18` is meant as a filter, and a list as several records.
    if (isJsonObject(record) ? !isJsonObject(result) : isContainer(record) && !isContainer(result)) {
      const type = jsonTypeOf(result);
      throw failure(type, `returned a value of type ${type}. Return one record, or null to filter it`);
    }
    return isWrittenAlike(result, record) ? record : result;
  }

  return {
    apply(record) {
      try {
        // The function may change what it is given, and the dead letter's view and the constants must not change.
        const given = transform(copyAsJson(record, Number.POSITIVE_INFINITY), context);
        if (!isThenable(given)) return resultOf(given, record);
        return inTime(given)
          .then((awaited) => resultOf(awaited, record))
          .catch((thrown: unknown) => Promise.reject(failureFor(thrown)));
      } catch (thrown) {
        throw failureFor(thrown);
      }
    },
    shape: UNKNOWN,
    flows: [ANYWHERE],
  };
};

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

function inTime(promise: PromiseLike<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const giveUp = () =>
      reject(new NotNow(`the function gave no answer within ${TIMEOUT_MS / 1000} seconds`));
    // A running route keeps the process alive, and one that was abandoned must not.
    const timer = setTimeout(giveUp, TIMEOUT_MS).unref();
    void Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

function failureFor(thrown: unknown): StepFailure | NotNow {
  if (thrown instanceof StepFailure || thrown instanceof NotNow) return thrown;
  if (thrown instanceof NotJson)
    return failure("NOT_JSON", `returned a record with ${thrown.what}, which JSON cannot hold`);
  const deed = `threw ${describeThrown(thrown)}`;
  return isOutage(thrown) ? new NotNow(`the function ${deed}`) : failure("THROWN", deed);
}

const failure = (actual: string, deed: string): StepFailure =>
  new StepFailure([], { expected: "a record or null", actual, reason: `the function ${deed}` });
