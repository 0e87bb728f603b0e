// The replies of the service and of mod-users, as far as the page reads them, and what a view returns.

/**
 * @typedef {object} Name
 * @property {string} permissionName
 * @property {string} [displayName]
 * @property {string} [label]
 * @property {string} [description]
 * @property {string} [moduleName]
 * @property {boolean} deprecated
 * @property {boolean} dummy
 */
/** @typedef {{permissions: Name[], suggestions?: string[], managedBy?: string}} Names */

/** @typedef {{name: string, from?: string, until: string, reason?: string}} Temporary */
/** @typedef {{userId: string, hasRecord: boolean, granted: string[], implied?: string[], temporary?: Temporary[]}} Grants */
/** @typedef {{granted: string[], held: string[]}} Holdings */
/** @typedef {{chains: string[][], truncated: boolean, temporary?: Temporary[]}} Explanation */
/** @typedef {{userId: string, through: string[], temporary?: Temporary[]}} Holder */
/** @typedef {{holders: Holder[], totalRecords: number}} Holders */
/** @typedef {{up: boolean, nodes: {permissionName: string, missing: boolean, edges: {to: string}[]}[]}} Tree */

/**
 * @typedef {object} Violation
 * @property {string} rule
 * @property {string} [description]
 * @property {string} form
 * @property {string} [userId]
 * @property {string} [set]
 * @property {string} [undefined]
 * @property {string[]} [permissionNames]
 * @property {string[][]} [chains]
 * @property {string} [from]
 */
/** @typedef {{permissionName: string, missing: boolean, sets?: string[], userIds?: string[], listers: number}} Stale */
/**
 * @template T
 * @typedef {{first: T[], total: number}} Findings
 */
/**
 * @typedef {object} Overview
 * @property {number} rules
 * @property {Findings<Violation>} violations
 * @property {Findings<Temporary & {userId: string}>} ending
 * @property {Findings<string>} unheld
 * @property {Findings<Stale>} stale
 */

/** @typedef {{id: string, username?: string, barcode?: string, active?: boolean, personal?: {firstName?: string, lastName?: string}}} Person */
/** @typedef {{users: Person[], totalRecords: number}} Users */

/** @typedef {Node | string | false | undefined} Child */
/** @typedef {{title: string, content: Child[], focus?: HTMLElement | undefined}} View */

export {};
