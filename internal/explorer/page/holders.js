// Who holds a permission: a page at a time, or all as a file.
/** @import { Holder } from "./types.js" */
/** @import { Catalogue } from "./catalogue.js" */
import { address } from "./address.js";
import * as api from "./api.js";
import { uuid } from "./catalogue.js";
import { saveCSV } from "./csv.js";
import { lastToEnd, span } from "./dates.js";
import { card, el, joined, list, number, row } from "./dom.js";
import { loadPeople } from "./people.js";

const pageSize = 25;
const maxThrough = 3;
const noLimit = 2 ** 31 - 1;

/** @param {string} name @param {number} page @param {Catalogue} catalogue */
export async function holdersCard(name, page, catalogue) {
  const offset = (page - 1) * pageSize;
  const { holders, totalRecords } = await api.holders(name, offset, pageSize);
  const people = await loadPeople(holders.map((holder) => holder.userId));
  /** @param {Holder} holder */
  const render = (holder) => {
    const { userId: id, through } = holder;
    const ways = through.slice(0, maxThrough).map((grant) => (grant === name ? "a direct grant" : catalogue.link(grant)));
    const last = lastToEnd(holder);
    const detail = el(
      "span",
      { class: "detail" },
      "Through ",
      ...joined(ways),
      through.length > maxThrough && ` and ${through.length - maxThrough} more`,
      last && ", ",
      last && span(last),
    );
    const why = el("a", { href: address("person", { id, why: name }), "aria-label": `Why? ${people.label(id)}` }, "Why?");
    return row(el("span", { class: "entry" }, people.link(id), detail), people.facts(id)[1], why);
  };
  /** @param {number} to @param {string} text */
  const turn = (to, text) => el("a", { href: address("permission", { name, page: `${to}` }) }, text);
  const pages = Math.ceil(totalRecords / pageSize);
  const pager = el(
    "nav",
    { "aria-label": "Pages of holders" },
    page > 1 && turn(Math.min(page - 1, pages), "Previous"),
    el("span", {}, `Page ${number(page)} of ${number(pages)}`),
    page < pages && turn(page + 1, "Next"),
  );
  const sorted = holders.toSorted((a, b) => people.label(a.userId).localeCompare(people.label(b.userId), "en", { numeric: true }));
  const footer = totalRecords > 0 && el("div", { class: "footer" }, download(name, catalogue), (pages > 1 || page > 1) && pager);
  return {
    notice: people.notice(),
    card: card(
      "Held now by",
      totalRecords,
      list(sorted, render, totalRecords ? "This page is past the last." : "Nobody holds it.", pageSize),
      footer,
    ),
  };
}

/** @param {string} name @param {Catalogue} catalogue */
function download(name, catalogue) {
  const button = el("button", { type: "button", class: "button" }, "Download CSV");
  const status = el("span", { class: "detail", role: "status" });
  button.addEventListener("click", async () => {
    if (button.ariaDisabled) return;
    button.ariaDisabled = "true";
    try {
      status.textContent = await saveHolders(name, catalogue, (message) => status.replaceChildren(message));
    } catch (error) {
      status.textContent = `Nothing was saved: ${error instanceof Error ? error.message : error}`;
    }
    button.ariaDisabled = null;
  });
  return el("span", { class: "download" }, button, status);
}

/** Saves the columns of the command report, as of one moment. @param {string} name @param {Catalogue} catalogue @param {(message: string) => void} say */
async function saveHolders(name, catalogue, say) {
  const { holders } = await api.holders(name, 0, noLimit);
  const people = await loadPeople(
    holders.map((holder) => holder.userId),
    (done) => say(`Looking up ${number(done)} of ${number(holders.length)} people`),
  );
  if (people.failure && people.byId.size > 0) throw new Error(`mod-users stopped answering: ${people.failure}`);
  /** @param {string} grant */
  const titled = (grant) => (uuid.test(grant) ? catalogue.label(grant) : grant);
  const rows = holders
    .toSorted((a, b) => (a.userId < b.userId ? -1 : 1))
    .map((holder) => {
      const { userId, through } = holder;
      const person = people.byId.get(userId);
      const last = lastToEnd(holder);
      const who = [userId, person?.username, people.name(userId), person?.active?.toString()];
      return [...who, name, catalogue.byName.get(name)?.displayName, through.map(titled).join(" | "), last?.from, last?.until, last?.reason];
    });
  saveCSV(`holders of ${catalogue.label(name)}`, [
    ["userId", "username", "name", "active", "permission", "displayName", "through", "from", "until", "reason"],
    ...rows,
  ]);
  return people.failure ? "Saved without names, since mod-users cannot be read." : "Saved.";
}
