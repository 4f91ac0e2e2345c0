# One image for every service. Build it from the repository's root: docker build -f infra/Dockerfile .
FROM node:24-trixie-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --include=dev --ignore-scripts --no-audit \
  && npm run build \
  && npm ci --omit=dev --workspaces=false --ignore-scripts --no-audit

FROM node:24-trixie-slim
# For `tieout backup`. This Debian release has PostgreSQL 17, as docker-compose.yml does.
RUN apt-get update \
  && apt-get install -y --no-install-recommends postgresql-client \
  && rm -rf /var/lib/apt/lists/*
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/package.json ./
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/docs docs
COPY --from=build /app/examples examples
RUN ln -s /app/bin/tieout.js /usr/local/bin/tieout
USER node
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.HEALTH_PORT || process.env.PORT}/readyz`).then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["tieout"]
CMD ["serve", "ingress"]
