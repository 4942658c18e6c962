// Control calls. They use node:http with an agent of their own, since tests often replace `fetch`.

const { Agent, request } = require("node:http");
const { text } = require("node:stream/consumers");

const agent = new Agent({ keepAlive: true });

class TrayMockError extends Error {
  name = "TrayMockError";

  /**
   * @param {number} status
   * @param {{code: string, message: string}} refusal
   */
  constructor(status, { code, message }) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/**
 * @param {{url: string, masterToken: string}} account
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] Text is sent as it is.
 * @returns {Promise<any>}
 */
async function control({ url, masterToken }, method, path, body) {
  const options = { agent, method, headers: { authorization: `Bearer ${masterToken}` } };
  /** @type {import("node:http").IncomingMessage} */
  const response = await new Promise((resolve, reject) => {
    request(`${url}/_mock/${path}`, options, resolve)
      .on("error", (cause) => reject(new Error(`tray-mock at ${url} did not answer. Was it stopped?`, { cause })))
      .end(typeof body === "string" ? body : JSON.stringify(body));
  });
  const reply = JSON.parse((await text(response)) || "null");
  const status = response.statusCode ?? 0;
  if (status >= 400) throw new TrayMockError(status, reply.error ?? { code: "internal", message: reply.message });
  return reply;
}

module.exports = { TrayMockError, control };
