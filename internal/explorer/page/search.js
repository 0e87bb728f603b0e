// What some words find among people and permissions.
import { address } from "./address.js";
import * as api from "./api.js";
import { Catalogue } from "./catalogue.js";
import { card, el, joined, list, quiet, row, theirs } from "./dom.js";
import { searchPeople } from "./people.js";

/** @typedef {{person: (id: string) => string, permission: (name: string) => string, words: (words: string) => string}} Targets */

/** @type {Targets} */
const ownPages = {
  person: (id) => address("person", { id }),
  permission: (name) => address("permission", { name }),
  words: (q) => address("", { q }),
};

/** @param {string} words @param {Targets} targets where the results lead */
export async function searchResults(words, targets = ownPages) {
  const [found, names] = await Promise.all([searchPeople(words), api.names({ search: words })]);
  const { people, ids, total } = found;
  const catalogue = new Catalogue(names.permissions);
  const suggestions = (ids.length ? [] : (names.suggestions ?? [])).map((word) => el("a", { href: targets.words(word) }, theirs(word)));

  const peopleCard = card(
    "People",
    total,
    list(ids, (id) => row(people.entry(id, targets.person(id))), people.failure ? "Give a user's id." : "Nobody has that name or barcode.", 10),
    total > ids.length && quiet("There are more: add a word."),
  );
  const permissionsCard = card(
    "Permissions and sets",
    names.permissions.length,
    list(
      names.permissions,
      (p) => row(catalogue.entry(p.permissionName, targets.permission(p.permissionName)), p.moduleName && theirs(p.moduleName)),
      "None has all of those words.",
      10,
    ),
    suggestions.length > 0 && quiet("Did you mean ", ...joined(suggestions), "?"),
  );
  return {
    summary: `People: ${total}. Permissions: ${names.permissions.length}.`,
    content: [people.notice(), el("div", { class: "columns" }, peopleCard, permissionsCard)],
  };
}

/** Calls back when typing pauses, and at once on Enter. @param {HTMLInputElement} input @param {(words: string) => void} search */
export function whenTyped(input, search) {
  const pause = 250;
  let timer = 0;
  /** @param {number} delay */
  const after = (delay) => {
    clearTimeout(timer);
    const typedAt = location.hash;
    timer = setTimeout(() => location.hash === typedAt && search(input.value.trim()), delay);
  };
  input.addEventListener("input", () => after(pause));
  input.addEventListener("keydown", (event) => event.key === "Enter" && after(0));
}
