// Every view has its address in the fragment, so the server needs no route for it and never sees it.

/** @param {"" | "person" | "permission" | "compare"} view @param {Record<string, string>} parameters */
export function address(view, parameters = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== "")).toString();
  return query ? `#/${view}?${query}` : `#/${view}`;
}

export function currentAddress() {
  const [, view = "", query = ""] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { view, parameters: new URLSearchParams(query) };
}

/** Keeps what has been typed in the address, without a step for the back button. @param {string} next */
export const amendAddress = (next) => history.replaceState(null, "", next);
