// The calls that the fixtures make for themselves, each on a bare socket.
//
// msw and nock replace node:http's sockets with their own. They would refuse these calls in a test that
// never uses the mock, and the real socket behind a lease would keep a finished process alive.

const net = require("node:net");
const tls = require("node:tls");
const { refusal, unreachable } = require("./http.js");

/**
 * A reply of 201 is a lease: its first line is the result, and its connection stays open for as long as
 * this process or the leased account lasts.
 * @param {{url: string, masterToken: string}} account
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
function bareCall({ url, masterToken }, method, path, body = {}) {
  const { protocol, host, hostname, port, pathname, search } = new URL(`${url}/_mock/${path}`);
  const name = hostname.replace(/^\[|\]$/g, "");
  const socket =
    protocol === "https:"
      ? tls.connect({ host: name, port: Number(port || 443), servername: net.isIP(name) ? undefined : name })
      : net.connect({ host: name, port: Number(port || 80) });
  const json = method === "POST" ? JSON.stringify(body) : "";
  // HTTP/1.0, so that the reply's body comes without chunks.
  const head = [`${method} ${pathname}${search} HTTP/1.0`, `Host: ${host}`, `Authorization: Bearer ${masterToken}`, `Content-Length: ${Buffer.byteLength(json)}`];
  socket.write(`${head.join("\r\n")}\r\n\r\n${json}`);

  return new Promise((resolve, reject) => {
    let received = "";
    socket.setEncoding("utf8").on("data", function read(text) {
      received += text;
      const [, firstLine] = received.match(/^HTTP\S+ 201[^]*?\r\n\r\n(.*)\n/) ?? [];
      if (!firstLine) return;
      socket.off("data", read).resume().unref();
      resolve(JSON.parse(firstLine));
    });
    socket.on("error", (cause) => reject(unreachable(url, cause)));
    socket.on("end", () => {
      const [, status, reply] = received.match(/^HTTP\S+ (\d+)[^]*?\r\n\r\n(|[{"][^]*)$/) ?? [];
      if (status === "204") resolve(undefined);
      else if (!reply) reject(new Error(`${url} did not answer as tray-mock does.`));
      else if (status === "200") resolve(JSON.parse(reply));
      else if (status !== "201") reject(refusal(Number(status), JSON.parse(reply)));
    });
  });
}

module.exports = { bareCall };
