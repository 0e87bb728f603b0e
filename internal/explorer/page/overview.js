// The first page: what may need attention, or what the search box has found.
/** @import { Child, Findings, Stale, View, Violation } from "./types.js" */
/** @import { Catalogue } from "./catalogue.js" */
/** @import { People } from "./people.js" */
import * as api from "./api.js";
import { loadCatalogue } from "./catalogue.js";
import { end, moment } from "./dates.js";
import { announce, badge, card, el, joined, list, number, quiet, row, theirs } from "./dom.js";
import { loadPeople } from "./people.js";
import { searchResults } from "./search.js";

/** @param {URLSearchParams} parameters @returns {Promise<View>} */
export async function homeView(parameters) {
  const words = parameters.get("q")?.trim();
  if (!words) return overviewView();
  const { summary, content } = await searchResults(words);
  announce(summary);
  return { title: `Search: ${words}`, content: [el("h1", { class: "section", tabindex: "-1" }, "Results for “", theirs(words), "”"), ...content] };
}

/** @returns {Promise<View>} */
async function overviewView() {
  const [{ rules, violations, ending, unheld, stale }, catalogue] = await Promise.all([api.overview(), loadCatalogue()]);
  const people = await loadPeople([
    ...violations.first.flatMap((v) => v.userId ?? []),
    ...ending.first.map((grant) => grant.userId),
    ...stale.first.flatMap((name) => name.userIds ?? []),
  ]);
  const broken = findings("Broken rules", violations, rules ? "Every rule is kept." : "This library has no rules yet.", (v) =>
    lines([theirs(v.description || v.rule)], fault(v, catalogue, people)),
  );
  if (violations.total > 0) broken.querySelector(".total")?.append(violations.total > 1 ? " violations" : " violation");
  broken.classList.toggle("alarming", violations.total > 0);
  const cards = [
    broken,
    findings("Grants that end within 14 days", ending, "There are none.", (grant) =>
      lines(
        [people.link(grant.userId)],
        [catalogue.link(grant.name), " until ", end(grant.until), !!grant.reason && " · ", theirs(grant.reason ?? "")],
      ),
    ),
    findings("Sets that nobody holds", unheld, "Every set is held by someone.", (name) => row(catalogue.entry(name))),
    findings("Deprecated or missing names in use", stale, "No person lists one, nor any of the library's own sets.", (name) =>
      staleName(name, catalogue, people),
    ),
  ];
  return {
    title: "Overview",
    content: [el("h1", { class: "section", tabindex: "-1" }, "Overview"), people.notice(), el("div", { class: "columns even" }, ...cards)],
  };
}

/** @template T @param {string} title @param {Findings<T>} found @param {string} ifEmpty @param {(item: T) => HTMLLIElement} render */
function findings(title, { first, total }, ifEmpty, render) {
  return card(title, total, list(first, render, ifEmpty, 4), total > first.length && quiet(`Only the first ${number(first.length)} are listed.`));
}

/** @param {Child[]} subject @param {Child[]} detail */
const lines = (subject, detail) => row(el("span", { class: "entry" }, el("span", {}, ...subject), el("span", { class: "detail" }, ...detail)));

/** @param {Violation} v @param {Catalogue} catalogue @param {People} people @returns {Child[]} */
function fault(v, catalogue, people) {
  const names = joined((v.permissionNames ?? []).map((name) => catalogue.link(name)));
  if (v.userId && v.from) return [people.link(v.userId), " will hold ", ...names, " from ", moment(v.from)];
  const sets = [...new Set((v.chains ?? []).flatMap((chain) => chain.slice(0, -1).slice(0, 1)))].map((name) => catalogue.link(name));
  if (v.userId) return [people.link(v.userId), " holds ", ...names, sets.length > 0 && " through ", ...joined(sets)];
  if (v.set) return [catalogue.link(v.set), v.form === "always" ? " lacks " : " gives ", ...names];
  return ["Nothing defines ", el("code", {}, theirs(v.undefined ?? ""))];
}

/** @param {Stale} stale @param {Catalogue} catalogue @param {People} people */
function staleName({ permissionName, missing, sets = [], userIds = [], listers }, catalogue, people) {
  const subject = missing ? [theirs(permissionName), badge("missing", "alarm")] : [catalogue.link(permissionName), badge("deprecated", "warning")];
  const links = [...sets.map((name) => catalogue.link(name)), ...userIds.map((id) => people.link(id))];
  return lines(subject, ["Listed by ", ...joined(links), listers > links.length && ` and ${number(listers - links.length)} more`]);
}
