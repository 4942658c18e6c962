// Tells the app why its page did not open.

import { find } from "./dom.js";
import { tell } from "./popup.js";

const message = find("#message", HTMLElement).textContent;
if (find("#refusal", HTMLElement).dataset.wizard === "true") {
  tell("tray.configPopup.error", { err: message });
} else {
  tell("tray.authPopup.error", { error: message });
}
