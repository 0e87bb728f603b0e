// One person: what they are granted, all that follows from it, and why.
/** @import { Grants, Temporary, View } from "./types.js" */
/** @import { Catalogue } from "./catalogue.js" */
import { address, amendAddress } from "./address.js";
import * as api from "./api.js";
import { loadCatalogue } from "./catalogue.js";
import { drawChains } from "./chains.js";
import { isFuture, span } from "./dates.js";
import { announce, badge, card, el, fill, heading, list, quiet, row, theirs } from "./dom.js";
import { loadPerson } from "./people.js";

const maxChains = 8;

/** @param {URLSearchParams} parameters @returns {Promise<View>} */
export async function personView(parameters) {
  const asked = parameters.get("why") ?? "";
  const [{ id, grants, holdings, people }, catalogue] = await Promise.all([loadPerson(parameters.get("id") ?? ""), loadCatalogue()]);
  const title = people.label(id);
  const reasons = asked ? await explain(grants, title, asked, catalogue) : undefined;
  const compare = el("a", { class: "button", href: address("compare", { a: `person:${id}` }) }, "Compare with…");
  return {
    title,
    focus: reasons?.querySelector("h2") ?? undefined,
    content: [
      heading("Person", title, [...people.facts(id), !grants.hasRecord && badge("no permissions record")], compare),
      people.notice(),
      reasons,
      el("div", { class: "columns" }, grantsCard(grants, catalogue), heldCard(id, catalogue.sorted(holdings.held), parameters, catalogue)),
    ],
  };
}

/** @param {Grants} grants @param {Catalogue} catalogue */
function grantsCard({ granted, implied = [], temporary = [] }, catalogue) {
  /** @type {(string | Temporary)[]} */
  const all = [...temporary, ...catalogue.sorted([...new Set([...granted, ...implied])])];
  /** @param {string} name */
  const entry = (name) => (catalogue.byName.has(name) ? catalogue.entry(name) : el("span", {}, theirs(name), badge("missing", "alarm")));
  /** @param {string | Temporary} grant */
  const render = (grant) => {
    if (typeof grant === "string") return row(entry(grant), implied.includes(grant) && "follows from a rename");
    const dates = el("span", { class: "detail" }, span(grant), !!grant.reason && " · ", !!grant.reason && theirs(grant.reason));
    return row(el("span", { class: "entry" }, entry(grant.name), dates), badge(isFuture(grant) ? "not yet begun" : "temporary"));
  };
  return card("Grants", all.length, list(all, render, "Nothing is granted."));
}

/** @param {string} text */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @param {string} id @param {string[]} held @param {URLSearchParams} parameters @param {Catalogue} catalogue */
function heldCard(id, held, parameters, catalogue) {
  const input = el("input", { type: "search", "aria-label": "Filter the permissions", placeholder: "Filter", value: parameters.get("filter") ?? "" });
  const results = el("div", {});
  const show = () => {
    const words = fold(input.value).split(/\s+/);
    const kept = held.filter((name) => {
      const text = fold(`${name} ${catalogue.label(name)}`);
      return words.every((word) => text.includes(word));
    });
    /** @param {string} why */
    const render = (why) =>
      row(
        catalogue.entry(why),
        el("a", { href: address("person", { id, why, filter: input.value }), "aria-label": `Why? ${catalogue.label(why)}` }, "Why?"),
      );
    fill(results, [list(kept, render, held.length ? "None has those words." : "Nothing is held.")]);
    return kept.length;
  };
  input.addEventListener("input", () => {
    amendAddress(address("person", { id, why: parameters.get("why") ?? "", filter: input.value }));
    announce(`Permissions shown: ${show()}.`);
  });
  show();
  return card("Effective permissions", held.length, held.length > 0 && input, results);
}

/** @param {Grants} grants @param {string} person @param {string} name @param {Catalogue} catalogue */
async function explain(grants, person, name, catalogue) {
  const title = el("span", {}, "Why “", theirs(catalogue.label(name)), "”?");
  const answer = grants.hasRecord ? await api.why(grants.userId, name, maxChains) : undefined;
  if (!catalogue.byName.has(name)) return card(title, undefined, quiet("No permission has that name."));
  if (!answer?.chains.length) return card(title, undefined, quiet(theirs(person), " does not hold it."));
  return card(
    title,
    undefined,
    drawChains(person, answer.chains, catalogue),
    ...(answer.temporary ?? []).map((grant) => quiet(theirs(catalogue.label(grant.name)), " is granted ", span(grant), ".")),
    answer.truncated && quiet(`These are the ${maxChains} shortest chains, and there are more.`),
  );
}
