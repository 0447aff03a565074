FROM node:24.16.0-bookworm-slim AS base
WORKDIR /app

FROM base AS build
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts/build.js scripts/bundle-command.js scripts/bundle-console.js scripts/
COPY src src
RUN npm run build

FROM base AS dependencies
# Each of these makes an optional peer a required one, which is then installed at its locked version.
ARG MSK=false
ARG SCHEMA_REGISTRY=false
COPY package.json package-lock.json ./
RUN if [ "$MSK" = true ] || [ "$SCHEMA_REGISTRY" = true ]; then \
      npm pkg delete devDependencies peerDependenciesMeta && \
      { [ "$MSK" = true ] || npm pkg delete peerDependencies.aws-msk-iam-sasl-signer-js; } && \
      { [ "$SCHEMA_REGISTRY" = true ] || npm pkg delete peerDependencies.@confluentinc/schemaregistry; } && \
      npm install --package-lock-only --ignore-scripts --no-audit --no-fund; \
    fi && \
    npm ci --omit=dev --ignore-scripts --no-audit --no-fund
# The one install script that runs: it fetches the SQLite driver's binary from its makers' releases.
ARG SQLITE=true
RUN if [ "$SQLITE" = true ]; then \
      npm rebuild better-sqlite3 && node -e "new (require('better-sqlite3'))(':memory:')"; \
    fi

FROM base
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY contracts contracts
# The checkout's umask must not decide whether the user below can read these.
RUN chmod -R a+rX package.json LICENSE contracts && mkdir bin && ln -s ../dist/bin/weir.js bin/weir
ENV PATH=/app/bin:$PATH NODE_ENV=production WEIR_HOST=0.0.0.0 WEIR_PORT=9464
WORKDIR /etc/weir
# A number, because Kubernetes cannot tell from a name that the user is not root.
USER 1000:1000
EXPOSE 9464
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.WEIR_PORT + '/healthz').then((answer) => process.exit(answer.ok ? 0 : 1), () => process.exit(1))"]
# No shell and no npm in between: neither passes SIGTERM on.
ENTRYPOINT ["weir"]
CMD ["run"]
