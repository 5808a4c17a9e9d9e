/** Where a script's large images and fonts are, from the script's own URL. */
export const ASSETS_URL = 'assets/'
