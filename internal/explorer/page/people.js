// Who users are, as mod-users tells the viewer. Where it does not, they are shown by id.
/** @import { Person } from "./types.js" */
import { address } from "./address.js";
import * as api from "./api.js";
import { uuid } from "./catalogue.js";
import { badge, el, theirs } from "./dom.js";

// Both keep a request line within the 4,096 bytes that Okapi takes.
const batchSize = 50;
const maxSearchBytes = 3500;
const maxFound = 50;

export class People {
  /** @type {Map<string, Person>} */
  byId = new Map();
  /** Why mod-users gave no answer, if it did not. */
  failure = "";

  /** @param {string} query @param {number} limit */
  async ask(query, limit) {
    try {
      const found = await api.users(query, limit);
      for (const person of found.users) this.byId.set(person.id.toLowerCase(), person);
      return found;
    } catch (error) {
      if (!(error instanceof api.Failure) || error.kind === "signed out") throw error;
      this.failure = error.message;
      return { users: [], totalRecords: 0 };
    }
  }

  /** @param {string} id */
  name(id) {
    const personal = this.byId.get(id)?.personal;
    return `${personal?.firstName ?? ""} ${personal?.lastName ?? ""}`.trim();
  }

  /** @param {string} id */
  label(id) {
    return this.name(id) || this.byId.get(id)?.username || id;
  }

  /** @param {string} id */
  facts(id) {
    const person = this.byId.get(id);
    return [!!person?.username && el("code", {}, theirs(person.username)), person?.active === false && badge("inactive", "warning")];
  }

  /** @param {string} id */
  link(id) {
    const username = this.name(id) && this.byId.get(id)?.username;
    return el("a", { href: address("person", { id }) }, theirs(this.label(id)), !!username && theirs(` (${username})`));
  }

  /** @param {string} id */
  entry(id, href = address("person", { id })) {
    return el("span", { class: "entry" }, el("a", { href }, theirs(this.label(id))), el("span", {}, ...this.facts(id)));
  }

  notice() {
    return (
      !!this.failure && el("p", { class: "notice" }, "People are shown and found by id only, since mod-users cannot be read: ", theirs(this.failure))
    );
  }
}

/** @param {string[]} ids @param {(done: number) => void} [progress] */
export async function loadPeople(ids, progress) {
  const people = new People();
  const wanted = [...new Set(ids)];
  for (let at = 0; at < wanted.length && !people.failure; at += batchSize) {
    await people.ask(`id==(${wanted.slice(at, at + batchSize).join(" or ")})`, batchSize);
    progress?.(Math.min(at + batchSize, wanted.length));
  }
  return people;
}

/** Someone whom the service or mod-users knows. @param {string} key */
export async function loadPerson(key) {
  const grants = await api.grants(key);
  const id = grants.userId;
  const [holdings, people] = await Promise.all([api.holdings(grants), loadPeople([id])]);
  if (!grants.hasRecord && !people.failure && !people.byId.has(id)) throw new api.Failure("absent", `nobody has the id ${id}`);
  return { id, grants, holdings, people };
}

/** Finds those who have each word at the start of a name, or as their barcode. @param {string} words */
export async function searchPeople(words) {
  if (uuid.test(words)) {
    const people = await loadPeople([words]);
    const exists = people.byId.size > 0 || (await api.grants(words)).hasRecord;
    return { people, ids: exists ? [words.toLowerCase()] : [], total: Number(exists) };
  }
  const query = words
    .split(/\s+/)
    .map((word) => word.replace(/[\\"*?^]/g, "\\$&"))
    .map((word) => `(username=="${word}*" or personal.lastName=="${word}*" or personal.firstName=="${word}*" or barcode=="${word}")`)
    .join(" and ");
  const people = new People();
  const fits = new URLSearchParams({ query }).toString().length <= maxSearchBytes;
  const total = fits ? (await people.ask(query, maxFound)).totalRecords : 0;
  return { people, ids: [...people.byId.keys()], total };
}
