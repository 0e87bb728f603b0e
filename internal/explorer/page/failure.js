// What the viewer is told when a view cannot be shown.
/** @import { View } from "./types.js" */
import { Failure } from "./api.js";
import { el, theirs } from "./dom.js";

/** @type {Record<Failure["kind"], [title: string, advice: string]>} */
const wording = {
  "signed out": [
    "You are signed out",
    "Sign in to FOLIO in this browser, and then try again. If you are signed in, open FOLIO's tab so that it renews your session.",
  ],
  forbidden: [
    "You lack a permission",
    "This page shows only what you may read in FOLIO. Ask an administrator for the permission that is named below.",
  ],
  away: ["The service is not answering", "The permissions service may be restarting. Try again in a moment."],
  absent: ["There is nothing at this address", "It may have been renamed or deleted. Search for it above."],
  refused: ["The service refused the question", "Check the address, or start again from the search box."],
};

/** @param {unknown} error @returns {View} */
export function failureView(error) {
  const known = error instanceof Failure;
  if (!known) reportError(error);
  const [title, advice] = known
    ? wording[error.kind]
    : ["This page has a fault", "Load it again. If that does not help, report what is written below."];
  const again = el("button", { type: "button", class: "button" }, "Try again");
  again.addEventListener("click", () => dispatchEvent(new HashChangeEvent("hashchange")));
  const said = el("p", {}, el("code", {}, theirs(known ? error.message : String(error))));
  return {
    title,
    content: [el("div", { class: "card failure", role: "alert" }, el("h1", { tabindex: "-1" }, title), el("p", {}, advice), said, again)],
  };
}
