// From launch to the first GraphQL answer, and memory when idle after it.

import { setTimeout as sleep } from "node:timers/promises";
import { alternate, figure, median, ratio, table } from "./lib/report.js";
import { OURS, seedFile, start, usersJson } from "./lib/servers.js";

const names = [OURS, "Mercurius", "Apollo", "WireMock"];
const noUsers = seedFile("none.json", usersJson(0));
const runs = await alternate(names, async (name) => {
  const server = await start(name, name === OURS ? undefined : noUsers);
  await sleep(1000);
  const result = [server.launchMs, server.residentMb()];
  await server.stop();
  return result;
});

const row = table("Launch", "Server", "First answer, ms", `Against ${OURS}`, "Idle memory, MB", `Against ${OURS}`);
names.forEach((name, index) => {
  const cells = [0, 1].flatMap((measure) => {
    const [theirs, ours] = [runs[index], runs[0]].map((series) => series.map((run) => run[measure]));
    return [figure(median(theirs)), index > 0 ? ratio(theirs, ours) : ""];
  });
  row(name, ...cells);
});
