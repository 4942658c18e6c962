import type { TestAPI } from "vitest";
import type { Fixtures } from "./api.js";

export const test: TestAPI<Fixtures>;
