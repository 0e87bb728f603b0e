// What permissions are called.
/** @import { Name } from "./types.js" */
import { address } from "./address.js";
import * as api from "./api.js";
import { badge, el, theirs } from "./dom.js";

const collator = new Intl.Collator("en", { numeric: true });

export const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export class Catalogue {
  /** @param {Name[]} names */
  constructor(names) {
    this.byName = new Map(names.map((entry) => [entry.permissionName, entry]));
  }

  /** @param {string} name */
  label(name) {
    const entry = this.byName.get(name);
    const label = entry?.label || entry?.displayName?.trim() || name;
    return entry?.deprecated ? label.replace(/^\(deprecated\) /, "") : label; // a badge says that
  }

  /** Anyone who makes a set chooses its display name, so the name stands beside it. A label has that where it could mislead. @param {string} name */
  code(name) {
    return !uuid.test(name) && !this.byName.get(name)?.label && this.label(name) !== name && el("code", {}, theirs(name));
  }

  /** @param {string} name */
  badges(name) {
    const entry = this.byName.get(name);
    return [!!entry?.deprecated && badge("deprecated", "warning"), !!entry?.dummy && badge("no module defines it")];
  }

  /** @param {string} name */
  link(name) {
    return el("a", { href: address("permission", { name }), title: name }, theirs(this.label(name)));
  }

  /** @param {string} name */
  entry(name, href = address("permission", { name })) {
    const title = el("span", {}, el("a", { href }, theirs(this.label(name))), ...this.badges(name));
    return el("span", { class: "entry" }, title, this.code(name));
  }

  /** @param {string[]} names */
  sorted(names) {
    return names.toSorted((a, b) => collator.compare(this.label(a), this.label(b)));
  }
}

export const loadCatalogue = async () => new Catalogue((await api.names()).permissions);
