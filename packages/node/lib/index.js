const { TrayMockError } = require("./http.js");
const { TrayMock } = require("./server.js");

module.exports = { TrayMock, TrayMockError };
