import type { RequestListener } from 'node:http'
import sirv from 'sirv'

/**
 * Answers requests from a built site's folder, which is read afresh each time. A path that has no file and no
 * extension gets index.html, as the app's router may know it.
 */
export function serveFolder(folder: string): RequestListener {
  const files = sirv(folder, { dev: true, etag: true, single: true })
  return (request, response) => files(request, response)
}
