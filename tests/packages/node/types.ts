import { type Account, TrayMock } from "tray-mock";

const tray: Account = await (await TrayMock.start({ seed: "seed.yaml" })).account();
export const token: string = (await tray.addUser({ name: "A", externalUserId: "a" })).accessToken;
// @ts-expect-error A misspelt unit.
await tray.advanceClock({ day: 2 });
