import { useState } from "preact/hooks";
import { address } from "../../data/address.js";
import { API, send } from "../../data/request.js";
import { useAction } from "../../data/use-action.js";
import { Badge } from "../../parts/badge.js";
import { Button, Select } from "../../parts/controls.js";
import { Card } from "../../parts/layout.js";
import { Failure } from "../../parts/states.js";
import { Code } from "../../parts/values.js";
import { useSession } from "../../shell/session.js";
import { indentJson } from "../../text/indent-json.js";
import {
  contentOf,
  curlCommand,
  type OpenApi,
  type Operation,
  type Parameter,
  resolved,
  sampleOf,
} from "./openapi.js";

export function OperationForm({ operation, document }: { operation: Operation; document: OpenApi }) {
  const { id, method, summary, description, parameters = [], requestBody, responses = {} } = operation;
  const content = contentOf(requestBody);
  const [values, setValues] = useState<Record<string, string>>({});
  const [text, setText] = useState(
    () => content && JSON.stringify(content.example ?? sampleOf(content.schema ?? {}, document), null, 2),
  );
  const path = address(
    operation.path
      .split("/")
      .slice(1)
      .map((step) => step.replace(/^\{(.+)\}$/, (_, name: string) => values[name] || name.toUpperCase())),
    Object.fromEntries(
      parameters.filter((each) => each.in === "query").map(({ name }) => [name, values[name]]),
    ),
  );
  // Both ways the body stays text, so that no number is rounded.
  const call = useAction(async () => {
    const response = await send(path, { method, text });
    return {
      ok: response.ok,
      status: `${response.status} ${response.statusText}`,
      text: indentJson(await response.text()),
    };
  });
  const submit = (event: Event) => {
    event.preventDefault();
    void call.run();
  };
  const command = curlCommand(
    method,
    new URL(API + path, location.href).href,
    text,
    useSession().name !== "local",
  );
  const bodies = Object.entries({ Request: requestBody, ...responses }).flatMap(([name, body]) => {
    const schema = contentOf(body)?.schema;
    return schema ? [{ name: name === "Request" ? "the request" : `answer ${name}`, schema }] : [];
  });

  return (
    <div class="stack">
      <Card title={id}>
        <p>
          {summary}
          <br />
          <span class="muted small">{description}</span>
        </p>
        <form class="stack" onSubmit={submit}>
          {parameters.length > 0 && (
            <div class="split even">
              {parameters.map((parameter) => (
                <ParameterField
                  key={parameter.name}
                  parameter={parameter}
                  value={values[parameter.name] ?? ""}
                  onChange={(value) => setValues({ ...values, [parameter.name]: value })}
                />
              ))}
            </div>
          )}
          {text !== undefined && (
            <label class="field">
              <span>Body</span>
              <textarea
                rows={8}
                spellcheck={false}
                value={text}
                onInput={(event) => setText(event.currentTarget.value)}
              />
            </label>
          )}
          <div class="row">
            <Button primary submit busy={call.busy}>
              Send
            </Button>
            <span role="status">
              {call.result && <Badge tone={call.result.ok ? "good" : "bad"}>{call.result.status}</Badge>}
            </span>
          </div>
        </form>
        <Failure error={call.error} />
        {call.result && <Code label="Answer" text={call.result.text} />}
      </Card>
      <Card title="Reference">
        <Code label="As a command" text={command} />
        <div>
          {bodies.map(({ name, schema }) => (
            <details key={name}>
              <summary>Schema of {name}</summary>
              <Code label={`Schema of ${name}`} text={JSON.stringify(resolved(schema, document), null, 2)} />
            </details>
          ))}
        </div>
      </Card>
    </div>
  );
}

interface FieldProps {
  readonly parameter: Parameter;
  readonly value: string;
  onChange(value: string): void;
}

function ParameterField({ parameter: { name, required, description, schema }, value, onChange }: FieldProps) {
  const label = required ? `${name} (required)` : name;
  return (
    <div>
      {schema?.enum ? (
        <Select
          label={label}
          value={value}
          options={[["", "Left out"], ...schema.enum.map(String)]}
          onChange={onChange}
        />
      ) : (
        <label class="field">
          <span>{label}</span>
          <input
            required={required}
            placeholder={schema?.default?.toString()}
            value={value}
            onInput={(event) => onChange(event.currentTarget.value)}
          />
        </label>
      )}
      <p class="muted small">
        {(description ?? schema?.description)
          ?.split("`")
          .map((text, at) => (at % 2 === 1 ? <code key={at}>{text}</code> : text))}
      </p>
    </div>
  );
}
