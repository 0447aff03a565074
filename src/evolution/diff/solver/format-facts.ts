/** What the solver knows of a built-in format. Patterns are anchored at both ends when they are used. */
export interface FormatFacts {
  readonly samples: readonly string[];
  /** Every text of the format matches this. Proofs rest on it. */
  readonly outer?: string;
  /** Texts of the format, in many lengths, for witnesses. */
  readonly inner?: string;
  /** The formats that accept every text of this one. */
  readonly within?: readonly string[];
}

const DATE = String.raw`\d{4}-\d\d-\d\d`;
const TIME = String.raw`\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]\d\d:\d\d)`;
const ADDRESS = String.raw`https?://example\.com/[a-zA-Z\d]*`;
const MAILBOX = String.raw`[a-zA-Z\d]{1,60}@([a-z]{1,60}\.){0,3}example\.(com|org)`;
const HOST = String.raw`([a-z]{1,60}\.){0,3}example\.com`;
const WEB = ["https://example.com/", "http://example.com/", "urn:example:a"];
const MAIL = ["a@example.com", "A@example.org", "a@localhost"];

export const FORMAT_FACTS: Readonly<Record<string, FormatFacts>> = {
  "date-time": {
    samples: [
      "2026-01-05T10:00:00Z",
      "2026-01-06T10:00:00+01:00",
      "1999-01-05T10:00:00Z",
      "2999-01-05T10:00:00Z",
    ],
    outer: `${DATE}[Tt]${TIME}`,
    inner: String.raw`2026-01-05T10:00:00(\.\d+)?(Z|\+01:00)`,
  },
  date: { samples: ["2026-01-05", "2026-01-06", "1999-01-05", "2999-01-05"], outer: DATE },
  time: { samples: ["10:00:00Z", "11:00:00.5+01:00"], outer: TIME },
  duration: { samples: ["P1D", "PT1H"], outer: "[Pp][^]+" },
  email: { samples: MAIL, outer: "[^]+@[^]+", inner: MAILBOX },
  "idn-email": { samples: [...MAIL, "é@example.com"], outer: "[^]+@[^]+", inner: MAILBOX },
  hostname: { samples: ["example.com", "a"], outer: "[^]+", inner: HOST },
  "idn-hostname": { samples: ["example.com", "é.example.com"], outer: "[^]+", inner: HOST },
  ipv4: { samples: ["192.0.2.1", "198.51.100.100"], outer: String.raw`\d{1,3}(\.\d{1,3}){3}` },
  ipv6: {
    samples: ["2001:db8::1", "2001:0db8:0000:0000:0000:0000:0000:0001"],
    outer: String.raw`[\da-fA-F:.]{2,45}`,
  },
  uri: {
    samples: WEB,
    outer: "[a-zA-Z][^]*:[^]*",
    inner: ADDRESS,
    within: ["uri-reference", "iri", "iri-reference"],
  },
  "uri-reference": { samples: [...WEB, "/a"], inner: ADDRESS, within: ["iri-reference"] },
  iri: { samples: [...WEB, "https://example.com/é"], inner: ADDRESS, within: ["iri-reference"] },
  "iri-reference": { samples: [...WEB, "/a", "/é"], inner: ADDRESS },
  "uri-template": { samples: [...WEB, "/{a}"], inner: ADDRESS },
  uuid: {
    samples: ["3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11", "9B2F7C1E-52D4-1A0B-8F43-6D1F0A7E5C20"],
    outer: String.raw`[\da-fA-F]{8}(-[\da-fA-F]{4}){3}-[\da-fA-F]{12}`,
  },
  "json-pointer": { samples: ["/a", ""], inner: "(/[a-z]*)*" },
  "relative-json-pointer": { samples: ["0", "1/a"], inner: "0(/[a-z]*)*" },
  regex: { samples: ["a", "^a$"], inner: "[a-z]*" },
  byte: { samples: ["YQ==", ""], inner: "([a-zA-Z]{4})*" },
};
