import type { SetUpOptions, TestAccount } from "./api.js";

/** For a file in `setupFilesAfterEnv`. It gives the run's account, in which every test gets a savepoint. */
export function setUpTray(options?: SetUpOptions): Promise<TestAccount>;
