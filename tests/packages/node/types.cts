import mock = require("tray-mock");

export const url: Promise<string> = mock.TrayMock.start().then((it) => it.graphqlUrl);
