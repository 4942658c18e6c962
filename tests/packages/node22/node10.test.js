import { test } from "node:test";
import { inProject } from "./project.js";

test("each entry point has types under TypeScript's node10 resolution", () => {
  const source = `import { TrayMock } from "tray-mock";
    import { test as playwright } from "tray-mock/playwright";
    import { test as vitest } from "tray-mock/vitest";
    // @ts-expect-error A misspelt key.
    playwright("typed", async ({ tray }) => void (await tray.addFault({ skipp: 1 })));
    // @ts-expect-error A misspelt key.
    vitest("typed", async ({ tray }) => void (await tray.addFault({ skipp: 1 })));
    TrayMock.start();`;
  inProject("node10", { "a.ts": source }, "tsc --strict --noEmit --skipLibCheck --target es2022 --module commonjs --moduleResolution node10 a.ts");
});
