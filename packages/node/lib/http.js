// Control calls. They use node:http with an agent of their own, since tests often replace `fetch`.

const http = require("node:http");
const https = require("node:https");
const { text } = require("node:stream/consumers");

const httpAgent = new http.Agent({ keepAlive: true });
const httpsAgent = new https.Agent({ keepAlive: true });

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
 * @param {number} status
 * @param {any} reply
 * @returns {TrayMockError}
 */
function refusal(status, reply) {
  return new TrayMockError(status, reply.error ?? { code: "internal", message: reply.message });
}

/**
 * @param {NodeJS.ErrnoException | undefined} cause Why a connection failed.
 * @returns {boolean}
 */
function isStopped(cause) {
  return ["ECONNREFUSED", "ECONNRESET", "EPIPE"].includes(cause?.code ?? "");
}

/**
 * @param {string} url
 * @param {NodeJS.ErrnoException} cause
 * @returns {Error}
 */
function unreachable(url, cause) {
  if (isStopped(cause)) {
    return new Error(`tray-mock at ${url} did not answer. Was it stopped?`, { cause });
  }
  const isNock = cause.name === "NetConnectNotAllowedError";
  const advice = isNock ? `. Allow it with nock.enableNetConnect("${new URL(url).hostname}").` : "";
  return new Error(`tray-mock at ${url} could not be reached: ${cause.message}${advice}`, { cause });
}

/**
 * @param {{url: string, masterToken: string}} account
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] Text is sent as it is.
 * @returns {Promise<any>}
 */
async function control({ url, masterToken }, method, path, body) {
  const isHttps = url.startsWith("https:");
  const options = { agent: isHttps ? httpsAgent : httpAgent, method, headers: { authorization: `Bearer ${masterToken}` } };
  /** @type {http.IncomingMessage} */
  const response = await new Promise((resolve, reject) => {
    const request = (isHttps ? https : http).request(`${url}/_mock/${path}`, options, resolve);
    request.on("error", (cause) => reject(unreachable(url, cause)));
    request.end(typeof body === "string" ? body : JSON.stringify(body));
  });
  const status = response.statusCode ?? 0;
  if (status !== 204 && !response.headers["content-type"]?.includes("json")) {
    response.resume();
    throw new Error(`${url} answered ${status} without JSON, so it is not tray-mock.`);
  }
  const reply = JSON.parse((await text(response)) || "null");
  if (status >= 400) throw refusal(status, reply);
  return reply;
}

module.exports = { TrayMockError, control, isStopped, refusal, unreachable };
