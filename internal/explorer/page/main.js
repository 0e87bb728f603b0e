// Shows the view that the address names.
/** @import { View } from "./types.js" */
import { address, amendAddress, currentAddress } from "./address.js";
import { Failure } from "./api.js";
import { compareView } from "./compare.js";
import { announce, fill } from "./dom.js";
import { failureView } from "./failure.js";
import { homeView } from "./overview.js";
import { permissionView } from "./permission.js";
import { personView } from "./person.js";
import { whenTyped } from "./search.js";

/** @type {Map<string, (parameters: URLSearchParams) => Promise<View>>} */
const views = new Map([
  ["", homeView],
  ["person", personView],
  ["permission", permissionView],
  ["compare", compareView],
]);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const searchBox = /** @type {HTMLInputElement} */ (document.getElementById("search"));
let latest = 0;

/** @param {"typing" | "arrival" | "link"} cause */
async function show(cause) {
  const turn = ++latest;
  const { view, parameters } = currentAddress();
  if (cause !== "typing") searchBox.value = (view === "" && parameters.get("q")) || "";
  main.ariaBusy = "true";
  // The view that is being left must not amend the address of the next.
  main.inert = cause !== "typing";
  announce("");
  const load = views.get(view) ?? (() => Promise.reject(new Failure("absent", `there is no view ${view}`)));
  const { title, content, focus } = await load(parameters).catch(failureView);
  if (turn !== latest) return;

  fill(main, content);
  document.title = `${title} · Who can do what`;
  main.ariaBusy = "false";
  main.inert = false;
  if (cause === "typing") return;
  document.body.classList.toggle("home", view === "");
  scrollTo(0, 0);
  (focus ?? (view === "" && cause === "arrival" ? searchBox : main.querySelector("h1")))?.focus();
}

whenTyped(searchBox, async (q) => {
  const { view, parameters } = currentAddress();
  if (view === "" && parameters.has("q")) amendAddress(address("", { q }));
  else if (q) history.pushState(null, "", address("", { q }));
  await show("typing");
});
addEventListener("hashchange", () => show("link"));
await show("arrival");
