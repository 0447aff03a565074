import type { Command } from "commander";
import { addFileFlags, type FileFlags } from "../file-flags.js";
import type { PlaceFlags } from "../flags.js";

export interface SampleFlags extends PlaceFlags, FileFlags {
  readonly last?: string;
  readonly since?: string;
  readonly for?: string;
  readonly routingKey?: readonly string[];
}

export const SAMPLE_ADDRESSES =
  "kafka:TOPIC, rabbitmq-exchange:NAME, https://HOST/PATH, s3://BUCKET/KEY, postgres:TABLE or sqlite:TABLE";

/** For a command that reads a sample of real traffic. */
export function addSampleFlags(command: Command): Command {
  command
    .optionsGroup("The sample (a file is read whole):")
    .option(
      "--last <count>",
      "how many: the newest of a topic, table or S3, a tap's next, an API's first (default: 10000)",
    )
    .option(
      "--since <time>",
      "a topic's messages, or objects, since 2h ago, 2026-01-05 or 2026-01-05T10:00:00Z",
    )
    .option("--for <duration>", "the longest that a tap on rabbitmq-exchange:NAME listens (default: 1m)")
    .option(
      "--routing-key <key>",
      "what a tap copies; may be repeated (default: #)",
      (key: string, others: string[] = []) => [...others, key],
    );
  return addFileFlags(command);
}

export function addWrapperFlags(command: Command): Command {
  return command
    .option("--envelope <kind>", "the wrapper around each event: cloudevents, debezium or connect-json")
    .option("--payload-path <field>", "the field that holds the event, in a wrapper of your own");
}
