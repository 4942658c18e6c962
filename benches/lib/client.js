// A pipelining HTTP client. It sends a whole batch at once, so that the server sets the pace.

import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";

export const MASTER = "tray-mock-master-token";

export function http(method, path, body = "", token = MASTER) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const headers = `Host: localhost\r\nAuthorization: Bearer ${token}\r\nContent-Type: application/json`;
  return `${method} ${path} HTTP/1.1\r\n${headers}\r\nContent-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
}

export const graphql = (query, variables, token) => http("POST", "/graphql", { query, variables }, token);

export function mutation(field, input, selection, token) {
  const type = field[0].toUpperCase() + field.slice(1);
  return graphql(`mutation ($input: ${type}Input!) { ${field}(input: $input) { ${selection} } }`, { input }, token);
}

/** The value of the one root field of a success. */
export function rootOf({ status, text }) {
  assert.ok(status === 200 && text.startsWith('{"data"'), `${status} ${text.slice(0, 300)}`);
  return Object.values(JSON.parse(text).data)[0];
}

/** Resolves to a reply for each request, in order. */
export async function send(port, requests) {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  await once(socket, "connect");
  socket.write(requests.join(""));
  const replies = [];
  let unread = Buffer.alloc(0);
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk]);
    for (let end; (end = unread.indexOf("\r\n\r\n") + 4) >= 4; ) {
      const head = unread.toString("latin1", 0, end);
      const length = Number(head.match(/content-length: (\d+)/i)?.[1] ?? 0);
      if (unread.length < end + length) break;
      replies.push({ status: Number(head.slice(9, 12)), text: unread.toString("utf8", end, end + length) });
      unread = unread.subarray(end + length);
    }
    if (replies.length === requests.length) return replies;
  }
  throw new Error(`the connection closed after ${replies.length} of ${requests.length} replies`);
}
