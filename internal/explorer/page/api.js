// Calls the service and mod-users. Addresses are relative, so under Okapi they keep its prefix, and the login cookie goes with them.
/** @import { Explanation, Grants, Holders, Holdings, Names, Overview, Tree, Users } from "./types.js" */

const patience = 30_000;

export class Failure extends Error {
  /** @param {"signed out" | "forbidden" | "absent" | "away" | "refused"} kind @param {string} message */
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}

/** @param {number} status @param {string} said */
function failureOf(status, said) {
  const message = said.trim().slice(0, 500) || `status ${status}`;
  // mod-authtoken answers 400 where there is no token.
  if (status === 401 || said.startsWith("Token missing")) return new Failure("signed out", message);
  if (status === 403) return new Failure("forbidden", message);
  // Okapi answers 404 for a module that has no instance.
  if (status >= 500 || said.startsWith("No running module instance")) return new Failure("away", message);
  return new Failure(status === 404 ? "absent" : "refused", message);
}

/** @param {string} path @param {Record<string, string>} parameters */
async function get(path, parameters = {}) {
  try {
    const reply = await fetch(`../../${path}?${new URLSearchParams(parameters)}`, { cache: "no-store", signal: AbortSignal.timeout(patience) });
    if (!reply.ok) throw failureOf(reply.status, await reply.text());
    return await reply.json();
  } catch (error) {
    throw error instanceof Failure ? error : new Failure("away", "the request got no complete answer");
  }
}

/** @type {() => Promise<Overview>} */
export const overview = () => get("perms/access/overview");

/** @type {(which?: {search: string} | {permission: string}) => Promise<Names>} */
export const names = (which) => get("perms/access/names", which);

/** @type {(user: string) => Promise<Grants>} */
export const grants = (user) => get("perms/access/can", { user, change: "true" });

/** @type {(of: Grants) => Promise<Holdings>} */
export const holdings = async (of) => (of.hasRecord ? get("perms/access/can", { user: of.userId, all: "true" }) : { granted: [], held: [] });

/** @type {(user: string, permission: string, limit: number) => Promise<Explanation>} */
export const why = (user, permission, limit) => get("perms/access/why", { user, permission, limit: `${limit}` });

/** @type {(permission: string, offset: number, limit: number) => Promise<Holders>} */
export const holders = (permission, offset, limit) => get("perms/access/holders", { permission, offset: `${offset}`, limit: `${limit}` });

/** @type {(permission: string, up: boolean) => Promise<Tree>} */
export const tree = (permission, up) => get("perms/access/tree", { permission, up: `${up}` });

/** @type {(query: string, limit: number) => Promise<Users>} */
export const users = (query, limit) => get("users", { query, limit: `${limit}` });
