import { TrayMock } from "tray-mock";
import { expect, test, vi } from "vitest";

test("it works under Vitest, with fake timers", async () => {
  vi.useFakeTimers();
  const tray = await TrayMock.start({ seed: { users: [{ name: "A", externalUserId: "a" }] } });
  expect(await tray.users()).toMatchObject([{ name: "A", solutionInstances: [] }]);
  await tray.stop();
});
