import { type ErrorCode, WeirError } from "../../errors/weir-error.js";
import { ERROR_CODES } from "./workarounds/kafkajs.js";

/** Kafka's error codes that Weir acts on: https://kafka.apache.org/protocol#protocol_error_codes */
export const CODE = {
  NONE: 0,
  OFFSET_OUT_OF_RANGE: 1,
  UNKNOWN_TOPIC_OR_PARTITION: 3,
  LEADER_NOT_AVAILABLE: 5,
  NOT_LEADER_OR_FOLLOWER: 6,
  MESSAGE_TOO_LARGE: 10,
  COORDINATOR_LOAD_IN_PROGRESS: 14,
  COORDINATOR_NOT_AVAILABLE: 15,
  NOT_COORDINATOR: 16,
  RECORD_LIST_TOO_LARGE: 18,
  ILLEGAL_GENERATION: 22,
  UNKNOWN_MEMBER_ID: 25,
  REBALANCE_IN_PROGRESS: 27,
  TOPIC_AUTHORIZATION_FAILED: 29,
  INVALID_TIMESTAMP: 32,
  UNSUPPORTED_VERSION: 35,
  TOPIC_ALREADY_EXISTS: 36,
  OUT_OF_ORDER_SEQUENCE_NUMBER: 45,
  DUPLICATE_SEQUENCE_NUMBER: 46,
  INVALID_PRODUCER_EPOCH: 47,
  INVALID_TXN_STATE: 48,
  INVALID_PRODUCER_ID_MAPPING: 49,
  CONCURRENT_TRANSACTIONS: 51,
  OPERATION_NOT_ATTEMPTED: 55,
  UNKNOWN_PRODUCER_ID: 59,
  GROUP_ID_NOT_FOUND: 69,
  MEMBER_ID_REQUIRED: 79,
  INVALID_RECORD: 87,
  PRODUCER_FENCED: 90,
} as const;

const SETTING_REFUSED =
  /^(INVALID_(TOPIC_EXCEPTION|GROUP_ID|SESSION_TIMEOUT|PARTITIONS|REPLICATION_FACTOR|TRANSACTION_TIMEOUT)|INCONSISTENT_GROUP_PROTOCOL|UNSUPPORTED_.*|POLICY_VIOLATION)$/;

export function nameOfCode(code: number): string {
  const ours = Object.entries(CODE).find(([, each]) => each === code)?.[0];
  return ours ?? ERROR_CODES.find((each) => each.code === code)?.type ?? `error ${code}`;
}

/** A broker's answer of no. What is not known to need a person is taken for an outage. */
export class KafkaError extends WeirError {
  readonly kafkaCode: number;

  /** `doing` finishes the sentence "cannot …". */
  constructor(kafkaCode: number, doing: string, detail?: string | null) {
    const name = nameOfCode(kafkaCode);
    const denied = name.endsWith("_AUTHORIZATION_FAILED");
    const code: ErrorCode = denied
      ? "permission_denied"
      : SETTING_REFUSED.test(name)
        ? "invalid_config"
        : "unavailable";
    const cause = denied
      ? `permission is denied (${name})`
      : `Kafka answered ${name}${detail ? ` (${detail})` : ""}`;
    super(code, `cannot ${doing}: ${cause}`);
    this.kafkaCode = kafkaCode;
  }
}

export function hasCode(error: unknown, ...codes: readonly number[]): boolean {
  return error instanceof KafkaError && codes.includes(error.kafkaCode);
}

/** For a catch: a fault of Weir's own is thrown on, and is never retried as an outage. */
export function expected(error: unknown): WeirError {
  if (error instanceof WeirError) return error;
  throw error;
}
