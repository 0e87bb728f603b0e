// The only way in which the page makes elements. A string is always text, never markup.
/** @import { Child } from "./types.js" */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 */
export function el(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  fill(element, children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/** Text that a user chose, which must neither turn what is around it nor read as other text. @param {string} text */
export const theirs = (text) => el("bdi", {}, text.replace(/[\u202a-\u202e\u2066-\u2069]/g, "\ufffd"));

/** @param {...Child} children */
export const quiet = (...children) => el("p", { class: "quiet" }, ...children);

/** @param {string} text @param {"plain" | "warning" | "alarm"} tone */
export const badge = (text, tone = "plain") => el("span", { class: `badge ${tone}` }, text);

/** @param {number} n */
export const number = (n) => n.toLocaleString("en");

/** @param {Child} title @param {number | string | undefined} total @param {...Child} children */
export function card(title, total, ...children) {
  const heading = el(
    "h2",
    { tabindex: "-1" },
    title,
    total !== undefined && el("span", { class: "total" }, ` ${typeof total === "number" ? number(total) : total}`),
  );
  return el("section", { class: "card" }, heading, ...children);
}

/** @param {string} kind @param {string} title @param {Child[]} facts @param {...Child} actions */
export function heading(kind, title, facts, ...actions) {
  const words = [el("p", { class: "kind" }, kind), el("h1", { tabindex: "-1" }, theirs(title)), el("p", { class: "facts" }, ...facts)];
  return el("div", { class: "heading" }, el("div", {}, ...words), ...actions);
}

/** @param {Child[]} children @param {string} separator */
export const joined = (children, separator = ", ") => children.flatMap((child, i) => (i ? [separator, child] : [child]));

/** A line of a list, with what it is about on the left. @param {Child} subject @param {...Child} remarks */
export const row = (subject, ...remarks) => el("li", { class: "row" }, subject, remarks.some(Boolean) && el("span", { class: "remark" }, ...remarks));

/**
 * A list that shows its first items, and more on demand, so that its length costs nothing.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => HTMLLIElement} render
 * @param {string} ifEmpty
 */
export function list(items, render, ifEmpty, first = 15) {
  if (items.length === 0) return quiet(ifEmpty);
  const step = 100;
  const shown = el("ul", {});
  const more = el("button", { type: "button", class: "more" });
  /** @param {number} n */
  const extend = (n) => {
    const added = items.slice(shown.children.length, shown.children.length + n).map(render);
    shown.append(...added);
    const left = items.length - shown.children.length;
    more.textContent = left > step ? `Show ${step} more of ${number(left)}` : `Show ${left} more`;
    if (left === 0) more.remove();
    return added;
  };
  const whole = el("div", { class: "list" }, shown, more);
  more.addEventListener("click", () => extend(step)[0]?.querySelector("a")?.focus());
  extend(first);
  return whole;
}

/** Tells a screen reader of a change that does not move the focus. @param {string} message */
export function announce(message) {
  document.getElementById("status")?.replaceChildren(message);
}
