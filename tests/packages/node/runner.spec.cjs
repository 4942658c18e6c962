const { expect, test } = require("@jest/globals");
const { TrayMock, TrayMockError } = require("tray-mock");

test("it works under Jest, by require", async () => {
  const mock = await TrayMock.start({ seed: {} });
  const tray = await mock.account();
  expect(await tray.requests()).toEqual([]);
  await expect(tray.redeemCode("none")).rejects.toThrow(TrayMockError);
  await mock.stop();
});
