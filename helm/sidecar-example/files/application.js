// Stands in for your application: it prints each order that Weir hands it.
import("node:http").then(({ createServer }) => {
  const server = createServer(async (request, response) => {
    console.log(`received ${Buffer.concat(await request.toArray())}`);
    response.writeHead(204).end();
  }).listen(process.env.PORT ?? 8080, "127.0.0.1", () => console.log("listening"));
  // Weir drains while the application stops, so go on answering for the batch in flight.
  process.on("SIGTERM", () => setTimeout(() => server.close(), 5000));
});
