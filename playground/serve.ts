import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import sirv from 'sirv'

export interface Site {
  /** With a final slash. */
  url: string
  close(): Promise<void>
}

const HOST = '127.0.0.1'

/**
 * Serves a folder on loopback, reading it afresh for each request. Port 0 takes any free port.
 *
 * @param pageFor Gives the HTML, or for a `.json` path the JSON, of a path that has no file, or nothing for a 404.
 */
export async function serve(
  folder: string,
  port = 0,
  pageFor?: (path: string) => string | Promise<string> | undefined,
): Promise<Site> {
  const files = sirv(folder, { dev: true, etag: true })
  const server = createServer((request, response) =>
    files(request, response, async () => {
      const path = request.url!.split('?')[0]!
      const page = await pageFor?.(path)
      const type = path.endsWith('.json') ? 'application/json' : 'text/html; charset=utf-8'
      response.writeHead(page ? 200 : 404, { 'content-type': type }).end(page ?? 'Not found')
    }),
  )
  try {
    await once(server.listen(port, HOST), 'listening')
  } catch (cause) {
    const reason = { EADDRINUSE: 'is already in use', EACCES: 'needs more privileges' }[
      String((cause as NodeJS.ErrnoException).code)
    ]
    if (!reason) throw cause
    throw new Error(`Port ${port} ${reason}. Set PORT to another one, or to 0 for any free port.`, { cause })
  }
  const bound = server.address() as AddressInfo
  return {
    url: `http://${bound.address}:${bound.port}/`,
    async close() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}
