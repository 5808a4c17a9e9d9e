/** A chunk ID that starts with this goes on with positions in the list of pages. Any of those pages will do. */
export const PAGES_PREFIX = 'pages:'
