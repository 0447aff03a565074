import { WeirError } from "../errors/weir-error.js";

/** Another replay of the same queue is under way. */
export class ReplayRunning extends WeirError {
  constructor(queue: string) {
    super("unavailable", `another replay of ${queue} is running. Wait for it to end, or stop it.`);
  }
}
