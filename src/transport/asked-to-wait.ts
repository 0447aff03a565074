import { WeirError } from "../errors/weir-error.js";

/** An outage that a source waits out for as long as its system has asked, within bounds of its own. */
export class AskedToWait extends WeirError {
  readonly waitMs: number;

  constructor(message: string, waitMs: number) {
    super("unavailable", message);
    this.waitMs = waitMs;
  }
}
