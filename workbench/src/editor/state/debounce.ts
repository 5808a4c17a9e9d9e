/** Long enough that a word being typed does not run letter by letter. */
export const DEBOUNCE_MS = 120
