// The parts of kafkajs that Weir uses, with their types. They are not its public interface, which is why its
// version is pinned: its own consumer and producer hide per-partition answers, and can lose records.

import { createRequire } from "node:module";
import type { Socket } from "node:net";

const require = createRequire(import.meta.url);

export interface Exchange<Answer> {
  readonly request: {
    readonly apiKey: number;
    readonly apiVersion: number;
    readonly apiName: string;
    encode(): Promise<{ buf: Buffer; buffer: Buffer }>;
  };
  readonly response: { decode(payload: Buffer): Promise<Answer> };
}

export type Versions = Readonly<Record<number, { readonly maxVersion: number }>>;

export interface SaslStep {
  readonly request: { encode(): Promise<Buffer> };
  readonly response: { decode(bytes: Buffer): Promise<Buffer>; parse(bytes: Buffer): Promise<Buffer> };
}

export interface Sasl {
  readonly mechanism: string;
  readonly username?: string;
  readonly password?: string;
  readonly authenticationProvider?: (tools: { saslAuthenticate(step: SaslStep): Promise<Buffer> }) => {
    authenticate(): Promise<void>;
  };
}

/** Matches answers to requests, and holds requests back while the broker asks for that. */
interface RequestQueue {
  readonly pending: unknown[];
  push(request: {
    entry: {
      correlationId: number;
      resolve(answer: { payload: Buffer }): void;
      reject(error: unknown): void;
    };
    expectResponse: true;
    sendRequest(): void;
  }): void;
  fulfillRequest(answer: { correlationId: number; payload: Buffer; size: number }): void;
  maybeThrottle(milliseconds: number | undefined): void;
  scheduleCheckPendingRequests(): void;
  destroy(): void;
}

export interface Connection {
  readonly sessionLifetime: { toNumber(): number };
  readonly requestQueue: RequestQueue;
  connect(): Promise<unknown>;
  nextCorrelationId(): number;
  setVersions(versions: Versions): void;
  setSupportAuthenticationProtocol(supported: boolean): void;
  authenticate(): Promise<void>;
  send<Answer>(exchange: Exchange<Answer> & { response: { parse(answer: Answer): Answer } }): Promise<Answer>;
}

export const Connection: new (options: {
  host: string;
  port: number;
  clientId: string;
  sasl: Sasl | undefined;
  logger: object;
  connectionTimeout: number;
  requestTimeout: number;
  enforceRequestTimeout: boolean;
  reauthenticationThreshold: number;
  socketFactory(options: { onConnect: () => void }): Socket;
}) => Connection = require("kafkajs/src/network/connection");

const { requests, lookup } = require("kafkajs/src/protocol/requests");
const apiKeys = require("kafkajs/src/protocol/requests/apiKeys");

export const ERROR_CODES: readonly { code: number; type: string }[] =
  require("kafkajs/src/protocol/error").errorCodes;

export const { MemberMetadata, MemberAssignment } = require("kafkajs/src/consumer/assignerProtocol") as {
  MemberMetadata: {
    encode(metadata: { version: number; topics: readonly string[]; userData: Buffer }): Buffer;
    decode(bytes: Buffer): { topics: string[] };
  };
  MemberAssignment: {
    encode(assignment: { version: number; assignment: Record<string, number[]> }): Buffer;
    decode(bytes: Buffer): { assignment: Record<string, number[]> } | null;
  };
};

export interface Coded {
  readonly errorCode: number;
}
type ByTopic<Partition> = { topic: string; partitions: (Partition & Coded & { partition: number })[] }[];

/** What kafkajs decodes each answer into. */
export interface Answers {
  ApiVersions: Coded & { apiVersions: { apiKey: number; maxVersion: number }[] };
  Metadata: {
    brokers: { nodeId: number; host: string; port: number }[];
    controllerId: number;
    topicMetadata: {
      topic: string;
      topicErrorCode: number;
      isInternal: boolean;
      partitionMetadata: { partitionId: number; leader: number; replicas: number[] }[];
    }[];
  };
  CreateTopics: { topicErrors: (Coded & { errorMessage: string | null })[] };
  DescribeConfigs: {
    resources: (Coded & { configEntries: { configName: string; configValue: string }[] })[];
  };
  ListOffsets: { responses: ByTopic<{ offset: string }> };
  GroupCoordinator: Coded & { coordinator: { nodeId: number; host: string; port: number } };
  DescribeGroups: { groups: (Coded & { state: string; members: unknown[] })[] };
  JoinGroup: Coded & {
    generationId: number;
    leaderId: string;
    memberId: string;
    members: { memberId: string; memberMetadata: Buffer }[];
  };
  SyncGroup: Coded & { memberAssignment: Buffer };
  Heartbeat: Coded;
  LeaveGroup: Coded;
  OffsetFetch: Coded & { responses: ByTopic<{ offset: string }> };
  OffsetCommit: { responses: ByTopic<object> };
  InitProducerId: Coded & { producerId: string; producerEpoch: number };
  AddPartitionsToTxn: { errors: { partitionErrors: Coded[] }[] };
  AddOffsetsToTxn: Coded;
  TxnOffsetCommit: { topics: ByTopic<object> };
  EndTxn: Coded;
}
export type Api = keyof Answers;

/** In the highest version that both sides know. */
export function exchangeFor<Name extends Api>(
  api: Name,
  fields: object,
  versions: Versions,
): Exchange<Answers[Name]> {
  return lookup(versions)(apiKeys[api], requests[api])(fields);
}
