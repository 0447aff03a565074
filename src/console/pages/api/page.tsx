import "./api.css";
import { API } from "../../data/request.js";
import { useAnswer } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { Heading } from "../../parts/layout.js";
import { Empty, Loaded } from "../../parts/states.js";
import { type Location, linkWith, setQuery } from "../../shell/location.js";
import { type OpenApi, operationsOf } from "./openapi.js";
import { OperationForm } from "./operation-form.js";

export function ApiPage({ query }: Location) {
  const answer = useAnswer<OpenApi>("openapi.json");
  return (
    <>
      <Heading title="API">
        Try each request of the <a href={`${API}openapi.json`}>OpenAPI document</a>. They are real, and are
        sent with your token.
      </Heading>
      <Loaded answer={answer}>
        {(document) => {
          const operations = operationsOf(document);
          const wanted = query.request ?? operations[0]?.id;
          const chosen = operations.find(({ id }) => id === wanted);
          const tagOf = ({ tags }: { tags?: readonly string[] }) => tags?.[0] ?? "other";
          return (
            <div class="split api">
              <nav class="card" aria-label="Requests">
                {[...new Set(operations.map(tagOf))].map((tag) => (
                  <div key={tag}>
                    <h2>{tag}</h2>
                    <ul class="choices">
                      {operations
                        .filter((each) => tagOf(each) === tag)
                        .map(({ id, method, path }) => (
                          <li key={id}>
                            <a href={linkWith({ request: id })} aria-current={id === wanted || undefined}>
                              <code class="muted">{method}</code> <code>{path}</code>
                            </a>
                          </li>
                        ))}
                    </ul>
                  </div>
                ))}
              </nav>
              <Select
                label="Request"
                value={wanted}
                options={operations.map(({ id }) => id)}
                onChange={(request) => setQuery({ request })}
              />
              {chosen ? (
                <OperationForm key={chosen.id} operation={chosen} document={document} />
              ) : (
                <Empty title={`There is no request ${wanted}`} />
              )}
            </div>
          );
        }}
      </Loaded>
    </>
  );
}
