import type { Message } from "../transport/ports.js";
import type { Header } from "../value/message-context.js";

interface Changes extends Partial<Pick<Message, "headers" | "properties">> {
  readonly value: Buffer;
  readonly isReshaped?: boolean;
}

/** What a sink is given in place of a message that was changed. */
export class Outgoing implements Message {
  readonly source: Message;
  readonly value: Buffer;
  readonly key: Buffer | null;
  readonly headers: readonly Header[];
  readonly timestamp: number | null;
  readonly properties: Message["properties"];
  /** It may have other fields than its source's columns. */
  readonly isReshaped: boolean;

  constructor(source: Message, { value, headers, properties, isReshaped = false }: Changes) {
    this.source = source;
    this.value = value;
    this.key = source.key;
    this.headers = headers ?? source.headers;
    this.timestamp = source.timestamp;
    this.properties = properties ?? source.properties;
    this.isReshaped = isReshaped;
  }
}
