import { el } from "./dom.js";

// As usertext.Cell does for the command report; the browser tests hold the two together.
const formulaStart = /((?:^|[;\t\r\n])[\s\p{C}"]*)(?=[=+\-@＝＋－＠])/gu;

const steersTerminal = /(?![\t\r\n])\p{Cc}/gu;

/** @param {string} control */
const speltOut = (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`;

/** @param {string | undefined} text */
const cell = (text = "") => `"${text.replace(formulaStart, "$1'").replace(steersTerminal, speltOut).replaceAll('"', '""')}"`;

/** @param {string} title @param {(string | undefined)[][]} rows */
export function saveCSV(title, rows) {
  // The mark tells Excel that this is UTF-8.
  const file = new Blob(["\uFEFF", ...rows.map((cells) => `${cells.map(cell).join(",")}\r\n`)], { type: "text/csv" });
  const href = URL.createObjectURL(file);
  el("a", { href, download: `${title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
