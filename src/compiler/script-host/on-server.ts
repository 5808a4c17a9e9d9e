import type { Host } from './script-data.js'

/** Whether the script runs on a server, or the server rendered the page with it. */
export const isOnServer = ({ element }: Host): boolean =>
  typeof document === 'undefined' || !!element?.hasAttribute?.('data-rendered')
