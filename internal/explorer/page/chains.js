// Draws the chains from a person to a permission. Each has a row of its own and shares its start with its neighbours, so no lines cross.
/** @import { Catalogue } from "./catalogue.js" */
import { address } from "./address.js";
import { el, theirs } from "./dom.js";

const box = { width: 144, height: 62, gapX: 30, gapY: 14 };
const radius = 8;

/** @typedef {{column: number, row: number}} Place */

/** @param {Place} place */
const corner = ({ column, row }) => ({ x: column * (box.width + box.gapX), y: row * (box.height + box.gapY) });

/** @param {string[][]} chains each ends in the same name */
function layOut(chains) {
  const ways = chains.map((chain) => chain.slice(0, -1)).sort((a, b) => (a.join("\0") < b.join("\0") ? -1 : 1));
  const columns = Math.max(...ways.map((way) => way.length)) + 2;
  const start = { column: 0, row: 0 };
  const end = { column: columns - 1, row: 0 };
  /** @type {Map<string, Place & {name: string}>} */
  const sets = new Map();
  /** @type {{from: Place, row: number, to: Place}[]} */
  const edges = [];
  for (const [row, way] of ways.entries()) {
    let from = start;
    for (const [depth, name] of way.entries()) {
      const key = JSON.stringify(way.slice(0, depth + 1));
      const to = sets.get(key) ?? { column: depth + 1, row, name };
      if (!sets.has(key)) edges.push({ from, row, to });
      sets.set(key, to);
      from = to;
    }
    edges.push({ from, row, to: end });
  }
  return { start, end, sets: [...sets.values()], edges, size: corner({ column: columns, row: ways.length }) };
}

/** Goes to the chain's own row in the first gap, along it, and to its end in the last gap. @param {{from: Place, row: number, to: Place}} edge */
function pathOf({ from, row, to }) {
  const [a, b] = [corner(from), corner(to)];
  const [x1, y1, x2, y2] = [a.x + box.width, a.y + box.height / 2, b.x, b.y + box.height / 2];
  const lane = corner({ column: 0, row }).y + box.height / 2;
  /** @param {number} x @param {number} fromY @param {number} toY */
  const bend = (x, fromY, toY) => {
    const turn = Math.sign(toY - fromY) * radius;
    return `H${x - radius}q${radius} 0 ${radius} ${turn}V${toY - turn}q0 ${turn} ${radius} ${turn}`;
  };
  const [first, last] = [x1 + box.gapX / 2, x2 - box.gapX / 2];
  const line = first === last ? bend(first, y1, y2) : bend(first, y1, lane) + bend(last, lane, y2);
  return `M${x1} ${y1}${line}H${x2}m-6 -4l6 4l-6 4`;
}

/** @param {string} tag @param {Record<string, string>} attributes */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** @param {string} person @param {string[][]} chains @param {Catalogue} catalogue */
export function drawChains(person, chains, catalogue) {
  const { start, end, sets, edges, size } = layOut(chains);
  const lines = shape("svg", { width: `${size.x - box.gapX}`, height: `${size.y - box.gapY}`, "aria-hidden": "true" });
  lines.append(...edges.map((edge) => shape("path", { d: pathOf(edge) })));
  /** @param {HTMLElement} element @param {Place} place */
  const placed = (element, place) => {
    const { x, y } = corner(place);
    Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${box.width}px`, height: `${box.height}px` });
    return element;
  };
  /** @param {string} name @param {string} kind */
  const permission = (name, kind) =>
    el(
      "a",
      { class: kind, href: address("permission", { name }), title: `${catalogue.label(name)}\n${name}` },
      theirs(catalogue.label(name)),
      catalogue.code(name),
    );
  const inWords = chains.map((chain) => el("li", {}, chain.map((name) => catalogue.label(name)).join(", which gives ")));
  return el(
    "div",
    { class: "chains", role: "group", "aria-label": "The chains", tabindex: "0" },
    el("ol", {}, ...inWords),
    el(
      "div",
      {},
      lines,
      placed(el("span", { class: "box start" }, theirs(person)), start),
      ...sets.map((set) => placed(permission(set.name, "box"), set)),
      placed(permission(chains[0]?.at(-1) ?? "", "box end"), end),
    ),
  );
}
