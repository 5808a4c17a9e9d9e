import { once } from 'node:events'
import { statSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { serveFolder } from '../common/serve-folder.js'
import { InputError } from '../compiler/diagnostics.js'

export interface Site {
  /** As the user gave it. */
  name: string
  urlOf(path: string): string
  close(): void
}

/** A path is taken from the site's own folder, whether or not it starts with a slash. */
function addressOf(base: string, path: string): string {
  if (path === '/' || path === '') return base
  const { href, pathname } = new URL(base)
  const folder = /\/$|\.html?$/.test(pathname) ? href : new URL(`${pathname}/`, href).href
  return new URL(`./${path.replace(/^\/+/, '')}`, folder).href
}

/** A folder is served on loopback. */
export async function openSite(name: string): Promise<Site> {
  if (/^https?:\/\//i.test(name) && URL.canParse(name))
    return { name, urlOf: (path) => addressOf(name, path), close() {} }
  if (!statSync(name, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`There is no folder ${name}.\nName the build's output folder, or the site's URL.`)
  const server = createServer(serveFolder(name))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`
  return {
    name,
    urlOf: (path) => addressOf(base, path),
    close: () => server.close().closeAllConnections(),
  }
}
