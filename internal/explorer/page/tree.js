// A tree whose branches are made when they are opened.
/** @import { Tree } from "./types.js" */
/** @import { Catalogue } from "./catalogue.js" */
import { badge, card, el, list, number, theirs } from "./dom.js";

/** @param {string} title @param {Tree} tree @param {string} ifEmpty @param {Catalogue} catalogue */
export function treeCard(title, tree, ifEmpty, catalogue) {
  const root = tree.nodes[0]?.permissionName ?? "";
  const nodes = new Map(tree.nodes.map((node) => [node.permissionName, node]));
  /** @param {string} name */
  const next = (name) => nodes.get(name)?.edges.map((edge) => edge.to) ?? [];

  /** @param {string} name @param {string[]} above @returns {HTMLElement} */
  const branches = (name, above) => list(catalogue.sorted(next(name)), (child) => branch(child, [...above, name]), ifEmpty, 15);

  /** @param {string} name @param {string[]} above */
  function branch(name, above) {
    const entry = nodes.get(name)?.missing ? el("span", {}, theirs(name), badge("missing", "alarm")) : catalogue.entry(name);
    const isCycle = above.includes(name);
    const size = next(name).length;
    if (isCycle || size === 0) return el("li", {}, el("div", { class: "branch leaf" }, entry, isCycle && badge("cycle", "warning")));

    const toggle = el("button", { type: "button", class: "toggle", "aria-expanded": "false", "aria-label": `${title}: ${catalogue.label(name)}` });
    const item = el(
      "li",
      {},
      el("div", { class: "branch" }, toggle, entry, el("span", { class: "remark" }, `${tree.up ? "in" : "has"} ${number(size)}`)),
    );
    toggle.addEventListener("click", () => {
      const opens = toggle.ariaExpanded === "false";
      toggle.ariaExpanded = `${opens}`;
      if (opens) item.append(branches(name, above));
      else item.lastChild?.remove();
    });
    return item;
  }

  return card(
    title,
    tree.nodes.length - 1 > next(root).length
      ? `${number(next(root).length)} directly, ${number(tree.nodes.length - 1)} in all`
      : tree.nodes.length - 1,
    el("div", { class: "tree" }, branches(root, [])),
  );
}
