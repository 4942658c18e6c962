// The auth dialog.

import { find } from "./dom.js";
import { end, readConnection, start, submit, tell } from "./popup.js";

// The letter case of these types differs, as it does at Tray.
start({
  cancelType: "tray.authpopup.close",
  failed: (error) => tell("tray.authPopup.error", { error }),
  async finish() {
    const { name, ...service } = readConnection(document);
    const isRenamed = name !== find("#form", HTMLFormElement).dataset.name;
    const saved = await submit("dialog", isRenamed ? { name, ...service } : service);
    end("Authentication saved");
    tell("tray.authpopup.finish", saved);
    // Tray's popup closes itself. The pause lets the message arrive before an app sees it closed.
    if (window.parent === window && window.opener) setTimeout(() => window.close(), 250);
  },
});
