// Two people or sets side by side. A side is "person:" and an id, or "set:" and a name.
/** @import { View } from "./types.js" */
/** @import { Catalogue } from "./catalogue.js" */
import { address, amendAddress } from "./address.js";
import * as api from "./api.js";
import { loadCatalogue } from "./catalogue.js";
import { announce, badge, card, el, fill, heading, list, row, theirs } from "./dom.js";
import { failureView } from "./failure.js";
import { loadPerson } from "./people.js";
import { searchResults, whenTyped } from "./search.js";

/** @param {string} side @param {Catalogue} catalogue */
async function loadSide(side, catalogue) {
  const [, kind, key = ""] = /^(person|set):(.+)$/s.exec(side) ?? [];
  if (kind === "person") {
    const { id, holdings, people } = await loadPerson(key);
    return {
      set: "",
      label: people.label(id),
      link: people.link(id),
      notice: people.notice(),
      has: new Set(holdings.held),
      direct: new Set(holdings.granted),
    };
  }
  if (!kind) throw new api.Failure("absent", "the address does not say what to compare");
  const { nodes } = await api.tree(key, false);
  const has = new Set(nodes.filter((node) => !node.missing).map((node) => node.permissionName));
  return {
    set: key,
    label: catalogue.label(key),
    link: catalogue.link(key),
    notice: undefined,
    has,
    direct: new Set(nodes[0]?.edges.map((edge) => edge.to)),
  };
}

/** @typedef {Awaited<ReturnType<typeof loadSide>>} Side */

/** @param {URLSearchParams} parameters @returns {Promise<View>} */
export async function compareView(parameters) {
  const [first, second] = [parameters.get("a") ?? "", parameters.get("b")];
  const catalogue = await loadCatalogue();
  if (!second) return pickSecond(first, await loadSide(first, catalogue), parameters.get("q") ?? "");

  const [a, b] = await Promise.all([loadSide(first, catalogue), loadSide(second, catalogue)]);
  /** A set's own name counts only against a person, who may hold it. @param {Side} side @param {Side} other */
  const onlyIn = (side, other) => {
    const names = catalogue.sorted([...side.has].filter((name) => !other.has.has(name) && !(other.set && name === side.set)));
    const directFirst = names.toSorted((x, y) => Number(side.direct.has(y)) - Number(side.direct.has(x)));
    const rows = list(
      directFirst,
      (name) => row(catalogue.entry(name), side.direct.has(name) && badge(side.set ? "listed directly" : "granted directly")),
      "Nothing that the other lacks.",
    );
    return card(el("span", {}, "Only ", theirs(side.label), " has"), names.length, rows);
  };
  const shared = catalogue.sorted([...a.has].filter((name) => b.has.has(name)));
  const title = `${a.label} and ${b.label}`;
  const change = el("a", { class: "button", href: address("compare", { a: first }) }, "Compare with another…");
  return {
    title,
    content: [
      heading("Comparison", title, [a.link, b.link], change),
      a.notice || b.notice,
      el("div", { class: "columns" }, onlyIn(a, b), onlyIn(b, a)),
      card(
        "Both have",
        shared.length,
        list(shared, (name) => row(catalogue.entry(name)), "They have nothing in common.", 5),
      ),
    ],
  };
}

/** @param {string} a @param {Side} side @param {string} typed @returns {Promise<View>} */
async function pickSecond(a, side, typed) {
  const label = "Search for the other person or set";
  const input = el("input", { type: "search", class: "wide", "aria-label": label, placeholder: label, maxlength: "200", value: typed });
  const results = el("div", { class: "stack" });
  const targets = {
    /** @param {string} id */
    person: (id) => address("compare", { a, b: `person:${id}` }),
    /** @param {string} name */
    permission: (name) => address("compare", { a, b: `set:${name}` }),
    /** @param {string} q */
    words: (q) => address("compare", { a, q }),
  };
  /** @param {string} words */
  const search = async (words) => {
    const found = words
      ? await searchResults(words, targets).catch((error) => ({ ...failureView(error), summary: "The search failed." }))
      : undefined;
    if (words !== input.value.trim()) return;
    fill(results, found?.content ?? []);
    announce(found?.summary ?? "");
  };
  whenTyped(input, async (words) => {
    amendAddress(targets.words(words));
    await search(words);
  });
  await search(typed.trim());
  const title = `Compare ${side.label} with…`;
  return { title, focus: input, content: [heading("Comparison", title, [side.link]), input, results] };
}
