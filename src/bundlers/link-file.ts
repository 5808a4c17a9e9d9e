/** The file that `unplugin-overrides/runtime` reads its app's runtime from. */
export const LINK_FILE = /[\\/]unplugin-overrides-link\.c?js$/
