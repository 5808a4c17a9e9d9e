import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'

const TYPES = {
  '': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
}

/**
 * Serves a build folder on loopback, with no charset. `routes` maps a path to its text, to `{ body, headers }`,
 * or to a promise of either.
 */
export async function serve(folder) {
  const routes = {}
  const server = createServer(async (request, response) => {
    const path = request.url.split('?')[0]
    const file = join(folder, path)
    const route = (await routes[path]) ?? (extname(path) && existsSync(file) ? readFileSync(file) : undefined)
    if (route === undefined) return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'text/plain', ...route.headers })
    response.end(route.body ?? route)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = () => server.close().closeAllConnections()
  return { url: `http://127.0.0.1:${server.address().port}`, routes, close }
}
