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

/** Serves a folder on loopback, reading it afresh for each request. Port 0 takes any free port. */
export async function serve(folder: string, port = 0): Promise<Site> {
  const files = sirv(folder, { dev: true, etag: true })
  const server = createServer((request, response) => files(request, response))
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
