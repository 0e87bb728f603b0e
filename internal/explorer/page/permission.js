// One permission or set: what is in it, what it is in, who holds it and who owns it.
/** @import { Name, View } from "./types.js" */
import { address } from "./address.js";
import * as api from "./api.js";
import { Catalogue, loadCatalogue } from "./catalogue.js";
import { badge, el, heading, theirs } from "./dom.js";
import { holdersCard } from "./holders.js";
import { treeCard } from "./tree.js";

/** @param {URLSearchParams} parameters @returns {Promise<View>} */
export async function permissionView(parameters) {
  const name = parameters.get("name") ?? "";
  const page = Math.max(1, Number.parseInt(parameters.get("page") ?? "", 10) || 1);
  const [{ permissions, managedBy }, catalogue] = await Promise.all([api.names({ permission: name }), loadCatalogue()]);
  const [below, above, holders] = await Promise.all([api.tree(name, false), api.tree(name, true), holdersCard(name, page, catalogue)]);
  const own = new Catalogue(permissions);
  const [entry] = permissions;
  const facts = [own.code(name), entry && owner(entry), !!managedBy && badge(`managed in Git, by ${managedBy}`), ...own.badges(name)];
  const compare = el("a", { class: "button", href: address("compare", { a: `set:${name}` }) }, "Compare with…");
  const trees = [
    treeCard("Contains", below, "Nothing else comes with it.", catalogue),
    treeCard("Contained in", above, "No set contains it.", catalogue),
  ];
  return {
    title: own.label(name),
    focus: parameters.has("page") ? (holders.card.querySelector("h2") ?? undefined) : undefined,
    content: [
      heading(below.nodes.length > 1 ? "Set" : "Permission", own.label(name), facts, compare),
      !!entry?.description && el("p", { class: "description" }, theirs(entry.description)),
      holders.notice,
      el("div", { class: "columns" }, el("div", { class: "stack" }, ...trees), holders.card),
    ],
  };
}

/** @param {Name} entry */
function owner({ moduleName, dummy }) {
  if (moduleName) return el("span", {}, "Defined by ", theirs(moduleName));
  return !dummy && el("span", {}, "Made by the library");
}
