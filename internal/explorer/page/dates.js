/** @import { Temporary } from "./types.js" */
import { el } from "./dom.js";

const day = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium" });
const format = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  timeZoneName: "short",
});

/** An instant in the viewer's time zone. @param {string} instant */
export const moment = (instant) => el("time", { datetime: instant }, format.format(new Date(instant)));

/** An end at midnight is told by the last day that it covers. @param {string} instant */
export function end(instant) {
  const at = new Date(instant);
  const isMidnight = at.getHours() + at.getMinutes() + at.getSeconds() === 0;
  return isMidnight ? el("time", { datetime: instant }, `the end of ${day.format(at.getTime() - 1)}`) : moment(instant);
}

/** @param {Temporary} grant */
export const isFuture = (grant) => !!grant.from && Date.parse(grant.from) > Date.now();

/** @param {Temporary} grant */
export const span = (grant) => el("span", {}, ...(grant.from ? ["from ", moment(grant.from), " "] : []), "until ", end(grant.until));

/**
 * The grant with which someone loses what they hold through some, if all of those are temporary.
 * @param {{through: string[], temporary?: Temporary[]}} holder
 */
export function lastToEnd({ through, temporary = [] }) {
  return temporary.length === through.length ? temporary.toSorted((a, b) => Date.parse(b.until) - Date.parse(a.until))[0] : undefined;
}
