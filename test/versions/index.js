/** Imports one of the packages that this folder installs. */
export const load = (alias) => import(alias)
