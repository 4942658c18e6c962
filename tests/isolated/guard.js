// Each test file here imports this first.

import assert from "node:assert/strict";
import { networkInterfaces } from "node:os";

assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "start these tests with tests/isolated/run");
