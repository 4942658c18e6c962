// The auth dialog.

import { find } from "./dom.js";
import { end, readConnection, start, tell } from "./popup.js";

// The letter case of these types differs, as it does at Tray.
start({
  kind: "dialog",
  cancelType: "tray.authpopup.close",
  failed: (error) => tell("tray.authPopup.error", { error }),
  async read() {
    const { name, ...service } = readConnection(document);
    const isRenamed = name !== find("#form", HTMLFormElement).dataset.name;
    return isRenamed ? { name, ...service } : service;
  },
  saved(answer) {
    end("Authentication saved");
    tell("tray.authpopup.finish", answer);
    // Tray's popup closes itself. The pause lets the message arrive before an app sees it closed.
    if (window.parent === window && window.opener) setTimeout(() => window.close(), 250);
  },
});
