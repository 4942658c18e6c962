// An account that ends with this process. It lasts as long as a connection stays open.
//
// This uses a bare socket. msw and nock replace node:http's sockets with their own, and the real one
// behind those would keep a finished process alive.

const net = require("node:net");
const tls = require("node:tls");
const { refusal, unreachable } = require("./http.js");

/**
 * @param {{url: string, masterToken: string}} server
 * @param {object} settings
 * @returns {Promise<{masterToken: string} | undefined>} Undefined if the server is too old to have leases.
 */
function lease({ url, masterToken }, settings) {
  const { protocol, host, hostname, port, pathname } = new URL(`${url}/_mock/leases`);
  const name = hostname.replace(/^\[|\]$/g, "");
  const socket =
    protocol === "https:"
      ? tls.connect({ host: name, port: Number(port || 443), servername: net.isIP(name) ? undefined : name })
      : net.connect({ host: name, port: Number(port || 80) });
  const body = JSON.stringify(settings);
  // HTTP/1.0, so that the reply's body comes without chunks.
  const head = [`POST ${pathname} HTTP/1.0`, `Host: ${host}`, `Authorization: Bearer ${masterToken}`, `Content-Length: ${Buffer.byteLength(body)}`];
  socket.write(`${head.join("\r\n")}\r\n\r\n${body}`);

  return new Promise((resolve, reject) => {
    let received = "";
    socket.setEncoding("utf8").on("data", function read(text) {
      received += text;
      const [, firstLine] = received.match(/^HTTP\S+ 201[^]*?\r\n\r\n(.*)\n/) ?? [];
      if (!firstLine) return;
      // The server closes the connection once the account is deleted.
      socket.off("data", read).resume().unref();
      resolve(JSON.parse(firstLine));
    });
    socket.on("error", (cause) => reject(unreachable(url, cause)));
    socket.on("close", () => {
      const [, status, json] = received.match(/^HTTP\S+ ([45]\d\d)[^]*?\r\n\r\n(\{.*\})$/) ?? [];
      if (status === "404") resolve(undefined);
      else reject(json ? refusal(Number(status), JSON.parse(json)) : new Error(`${url} did not answer as tray-mock does.`));
    });
  });
}

module.exports = { lease };
