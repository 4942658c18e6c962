// The app behind HTTP, for Playwright.

const { createServer } = require("node:http");
const { signUp } = require("./app.cjs");

createServer(async (request, response) => response.end((await signUp(request.url.split("/").at(-1))).userId)).listen(3000, "localhost");
