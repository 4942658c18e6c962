// node apollo.js PORT SEED

import { ApolloServer } from "@apollo/server";
import { ApolloServerPluginCacheControlDisabled } from "@apollo/server/plugin/disabled";
import { startStandaloneServer } from "@apollo/server/standalone";
import { authenticate, reset, resolvers, typeDefs } from "./tray.js";

process.on("SIGUSR2", reset);
// Cache control is unused here, and would cost time on every field.
const plugins = [ApolloServerPluginCacheControlDisabled()];
await startStandaloneServer(new ApolloServer({ typeDefs, resolvers, plugins }), {
  context: async ({ req }) => authenticate(req.headers.authorization),
  listen: { host: "127.0.0.1", port: Number(process.argv[2]) },
});
