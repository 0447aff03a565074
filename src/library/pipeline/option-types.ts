// The builder's options are those of weir.yaml, so their types come from the same descriptions.

import type { z } from "zod";
import type { configFile } from "../../config/config-file.js";
import type { pipelineOptions } from "../../config/pipeline-options.js";
import type * as file from "../../transport/file/options.js";
import type * as httpSink from "../../transport/http/options.js";
import type * as httpSource from "../../transport/http/source/options.js";
import type * as kafka from "../../transport/kafka/options.js";
import type * as broker from "../../transport/rabbitmq/connection-options.js";
import type * as rabbitmq from "../../transport/rabbitmq/options.js";
import type * as s3 from "../../transport/s3/options.js";
import type * as sql from "../../transport/sql/options.js";
import type * as postgres from "../../transport/sql/postgres/connection-options.js";
import type * as sqlite from "../../transport/sql/sqlite/dialect.js";

interface Connections {
  kafka: z.input<typeof kafka.connectionOptions>;
  rabbitmq: z.input<typeof broker.connectionOptions>;
  postgres: z.input<typeof postgres.connectionOptions>;
  sqlite: Partial<sqlite.ConnectionOptions> & Pick<sqlite.ConnectionOptions, "path">;
  s3: z.input<typeof s3.connectionOptions>;
}

type On<System extends keyof Connections, Options> = z.input<Options> & {
  /** A connection's settings, or its name under `connections`. */
  connection?: string | Connections[System];
};

interface Sources {
  file: z.input<typeof file.sourceOptions>;
  s3: On<"s3", typeof file.readingOptions>;
  http: z.input<typeof httpSource.httpSourceOptions>;
  https: z.input<typeof httpSource.httpsSourceOptions>;
  postgres: On<"postgres", typeof sql.sourceOptions>;
  sqlite: On<"sqlite", typeof sql.sourceOptions>;
  kafka: On<"kafka", typeof kafka.sourceOptions>;
  rabbitmq: On<"rabbitmq", typeof rabbitmq.queueSourceOptions>;
}

interface Sinks {
  file: z.input<typeof file.writingOptions>;
  s3: On<"s3", typeof file.writingOptions>;
  http: z.input<typeof httpSink.httpSinkOptions>;
  https: z.input<typeof httpSink.httpsSinkOptions>;
  postgres: On<"postgres", typeof sql.sinkOptions>;
  sqlite: On<"sqlite", typeof sql.sinkOptions>;
  kafka: On<"kafka", typeof kafka.sinkOptions>;
  rabbitmq: On<"rabbitmq", typeof rabbitmq.queueSinkOptions>;
  "rabbitmq-exchange": On<"rabbitmq", typeof rabbitmq.exchangeSinkOptions>;
}

/** An address whose scheme is known only when the program runs may be of any system. */
type Address<Text extends string, Systems> = Text extends `${infer Scheme}:${string}`
  ? Scheme extends keyof Systems
    ? Text
    : string extends Scheme
      ? Text
      : `${keyof Systems & string}:…`
  : Record<never, never> extends Record<Text, 0>
    ? Text
    : `${keyof Systems & string}:…`;
type OptionsAt<
  Text extends string,
  Systems,
> = Text extends `${infer Scheme extends keyof Systems & string}:${string}`
  ? Systems[Scheme]
  : Systems[keyof Systems];

export type SourceAddress<Text extends string> = Address<Text, Sources>;
export type SinkAddress<Text extends string> = Address<Text, Sinks>;
export type SourceOptions<Text extends string> = OptionsAt<Text, Sources>;
export type SinkOptions<Text extends string> = OptionsAt<Text, Sinks>;

type Records<T> = (Iterable<T> | AsyncIterable<T>) & object;
/** A function is called for each run, with its parameters. */
export type RecordSource<T> =
  Records<T> | ((params: Readonly<Record<string, string>>) => Records<T> | Promise<Records<T>>);
/** Gets the records a batch at a time. They count as delivered once it has returned. */
export type Receiver<T> = (records: T[]) => unknown;

type Written = z.input<typeof pipelineOptions>;
export type ParameterOptions = NonNullable<Written["params"]>;
export type OtherOptions = Omit<
  Written,
  "name" | "params" | "from" | "to" | "dlq" | "contract" | "transforms" | "output_contract"
>;

type Shared =
  "contracts" | "concepts" | "extensions" | "namespace" | "schema_registry" | "store" | "limits" | "notify";

/** The keys of weir.yaml that a run uses. */
export type PipelineSettings = Pick<z.input<typeof configFile>, Shared> &
  Partial<Connections> & {
    connections?: Record<string, Connections[keyof Connections]>;
    /** Where relative paths start. The working directory by default. */
    folder?: string;
  };
