/** Something that a folder from an untrusted source may not do. The message says what, and what to do instead. */
export class Refusal extends Error {}

export const OUTSIDE_REMEDY = "Import only the folder's own files, the app's sources and its packages."

export const outside = (what: string): Refusal =>
  new Refusal(`${what} leads out of the folder and the app's sources and packages.\n${OUTSIDE_REMEDY}`)
