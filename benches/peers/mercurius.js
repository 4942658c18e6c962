// node mercurius.js PORT SEED

import fastify from "fastify";
import mercurius from "mercurius";
import { authenticate, reset, resolvers, typeDefs } from "./tray.js";

process.on("SIGUSR2", reset);
const context = (request) => authenticate(request.headers.authorization);
await fastify()
  .register(mercurius, { schema: typeDefs, resolvers, context, jit: 1 })
  .listen({ host: "127.0.0.1", port: Number(process.argv[2]) });
