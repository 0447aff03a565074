import { isEcmaPattern } from "../../pattern/index.js";
import type { Numeric } from "../../value/exact-number.js";
import { isDate, isDateTime, isDuration, isTime } from "./dates.js";
import { isEmail, isIdnEmail } from "./email.js";
import { isBase64, isUuid } from "./encodings.js";
import { isHostname, isIdnHostname } from "./hostname.js";
import { isIpv4, isIpv6 } from "./ip.js";
import { isDouble, isFloat, isInt32, isInt64 } from "./numbers.js";
import { isJsonPointer, isRelativeJsonPointer } from "./pointer.js";
import { isIri, isIriReference, isUri, isUriReference } from "./uri.js";
import { isUriTemplate } from "./uri-template.js";

/** `test` is given values of its `type` alone: a format says nothing of any other. */
export type Format =
  | { readonly type: "string"; test(value: string): boolean }
  | { readonly type: "number"; test(value: Numeric): boolean };

const string = (test: (value: string) => boolean): Format => ({ type: "string", test });
const number = (test: (value: Numeric) => boolean): Format => ({ type: "number", test });

export const FORMATS: Readonly<Record<string, Format>> = {
  "date-time": string(isDateTime),
  date: string(isDate),
  time: string(isTime),
  duration: string(isDuration),
  email: string(isEmail),
  "idn-email": string(isIdnEmail),
  hostname: string(isHostname),
  "idn-hostname": string(isIdnHostname),
  ipv4: string(isIpv4),
  ipv6: string(isIpv6),
  uri: string(isUri),
  "uri-reference": string(isUriReference),
  iri: string(isIri),
  "iri-reference": string(isIriReference),
  "uri-template": string(isUriTemplate),
  uuid: string(isUuid),
  "json-pointer": string(isJsonPointer),
  "relative-json-pointer": string(isRelativeJsonPointer),
  regex: string(isEcmaPattern),

  int32: number(isInt32),
  int64: number(isInt64),
  float: number(isFloat),
  double: number(isDouble),
  byte: string(isBase64),
  // OpenAPI has these two as hints to an editor, and allows any string.
  binary: string(() => true),
  password: string(() => true),

  "timestamp-millis": number(isInt64),
  "timestamp-micros": number(isInt64),
};
