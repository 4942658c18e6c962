import type { TestAPI } from "vitest";
import type { Fixtures, SetUpOptions, TestAccount } from "./api.js";

export const test: TestAPI<Fixtures>;
/** For a file in `setupFiles`. It gives the run's account, in which every test gets a savepoint. */
export function setUpTray(options?: SetUpOptions): Promise<TestAccount>;
