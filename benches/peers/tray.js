// The small stateful mock that Mercurius and Apollo Server both run, on the same schema as ours.

import { randomFillSync, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";

export const typeDefs = readFileSync(new URL("../../schema.graphql", import.meta.url), "utf8");
const seed = JSON.parse(readFileSync(process.argv[3], "utf8"));
let users, externalIds, secrets;

export function reset() {
  [users, externalIds, secrets] = [new Map(), new Set(), new Map()];
  seed.users.forEach(add);
}
reset();

function add({ id = randomUUID(), name, externalUserId, isTestUser = false }) {
  if (externalIds.has(externalUserId)) throw new Error("user_already_exists");
  externalIds.add(externalUserId);
  users.set(id, { id, name, externalUserId, isTestUser, secrets: [] });
  return id;
}

function find(id) {
  const user = users.get(id);
  if (!user) throw new Error("user_does_not_exist");
  return user;
}

// One call to the generator for many secrets, which is much faster than one each.
const pool = Buffer.alloc(4096);
let used = pool.length;

function mint(id, bytes, seconds) {
  if (used + bytes > pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  const [user, secret] = [find(id), pool.toString("hex", used, (used += bytes))];
  secrets.set(secret, { user, expires: Date.now() + seconds * 1000 });
  user.secrets.push(secret);
  return secret;
}

/** The resolvers' context for an `Authorization` header. */
export function authenticate(header = "") {
  const token = header.slice("Bearer ".length);
  if (token === "tray-mock-master-token") return { user: null };
  const grant = secrets.get(token);
  if (!grant || grant.expires <= Date.now()) throw new Error("forbidden");
  return { user: grant.user };
}

const asMaster = (resolve) => (_parent, args, { user }) => {
  if (user) throw new Error("forbidden");
  return resolve(args.input ?? args);
};

export const resolvers = {
  Query: {
    viewer: (_parent, _args, { user }) => ({ details: { name: user.name, username: user.id } }),
    users: asMaster(({ first }) => {
      const edges = [];
      for (const node of users.values()) {
        if (edges.length === first) break;
        edges.push({ node, cursor: btoa(node.id) });
      }
      return { edges, pageInfo: { hasNextPage: users.size > first, endCursor: edges.at(-1)?.cursor } };
    }),
  },
  Mutation: {
    createExternalUser: asMaster((input) => ({ userId: add(input) })),
    authorize: asMaster(({ userId, clientMutationId }) => ({ accessToken: mint(userId, 32, 172_800), clientMutationId })),
    generateAuthorizationCode: asMaster(({ userId, clientMutationId }) => ({ authorizationCode: mint(userId, 20, 300), clientMutationId })),
    updateExternalUser: asMaster(({ userId, name }) => ({ user: Object.assign(find(userId), { name }) })),
    removeExternalUser: asMaster(({ userId, clientMutationId }) => {
      const user = find(userId);
      for (const secret of user.secrets) secrets.delete(secret);
      externalIds.delete(user.externalUserId);
      users.delete(userId);
      return { clientMutationId };
    }),
  },
};
