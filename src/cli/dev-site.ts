/** `dev --site`: passes requests on to the built app, and puts a script first in each of its pages. */
import { once } from 'node:events'
import {
  createServer,
  request as httpRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type RequestListener,
  type ServerResponse,
} from 'node:http'
import { request as httpsRequest } from 'node:https'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { brotliDecompress, unzip } from 'node:zlib'
import { serveFolder } from '../common/serve-folder.js'
import { InputError } from '../compiler.js'
import { isDirectory } from './read-folder.js'
import { isUrl } from './read-manifest.js'

export interface Site {
  /** Where the app's first page is, from the root. */
  path: string
  /** @param script The URL of the script for its pages. */
  answer(script: string, ...exchange: Parameters<RequestListener>): void
  close(): void
}

/** A policy that was written for another origin, and for the page's own scripts, would keep ours out. */
const POLICY_TAG = /<meta\s[^>]*http-equiv\s*=\s*["']?content-security-policy[^>]*>/gi
const NOT_PASSED_BACK = [
  'content-security-policy',
  'content-security-policy-report-only',
  'strict-transport-security',
]

/** All that may come before a page's first script, without changing its mode or its charset. */
const OPENING =
  /^(?:\xEF\xBB\xBF)?(?:\s|<!--[^]*?-->|<!doctype[^>]*>|<(?:html|head)(?:\s[^>]*)?>|<meta\s[^>]*charset[^>]*>)*/i

/** Each byte is read as one character, so the page's own encoding stays as it is. */
function withScript(page: Buffer, script: string): Buffer {
  const text = page.toString('latin1').replace(POLICY_TAG, '')
  return Buffer.from(
    text.replace(OPENING, (opening) => `${opening}<script src="${script}"></script>`),
    'latin1',
  )
}

async function decoded(answer: IncomingMessage): Promise<Buffer> {
  const body = await buffer(answer)
  const encoding = answer.headers['content-encoding'] ?? 'identity'
  return encoding === 'identity' ? body : promisify(encoding === 'br' ? brotliDecompress : unzip)(body)
}

function headersBack({ headers }: IncomingMessage, origin: string): OutgoingHttpHeaders {
  const kept = Object.fromEntries(Object.entries(headers).filter(([name]) => !NOT_PASSED_BACK.includes(name)))
  const { location, 'set-cookie': cookies } = headers
  if (location?.startsWith(`${origin}/`)) kept.location = location.slice(origin.length)
  if (cookies) kept['set-cookie'] = cookies.map((cookie) => cookie.replace(/;\s*domain=[^;]*/i, ''))
  return kept
}

function passOn(
  { origin, host, protocol }: URL,
  script: string,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  // A service worker would answer later loads by itself, without the script.
  if (request.headers['service-worker']) return void response.writeHead(404).end()
  const isNavigation = /^(?:document|iframe|frame)$/.test(
    String(request.headers['sec-fetch-dest'] ?? 'document'),
  )
  const headers: OutgoingHttpHeaders = { ...request.headers, host }
  if (headers.origin) headers.origin = origin
  if (isNavigation) {
    headers['accept-encoding'] = 'gzip, br'
    for (const name of ['if-none-match', 'if-modified-since']) delete headers[name]
  }

  function fail({ message }: Error): void {
    if (response.headersSent) response.destroy()
    else
      response
        .writeHead(502, { 'content-type': 'text/plain' })
        .end(`${origin} cannot be reached: ${message}\n`)
  }

  async function passBack(answer: IncomingMessage): Promise<unknown> {
    const back = headersBack(answer, origin)
    if (
      !isNavigation ||
      request.method === 'HEAD' ||
      !answer.headers['content-type']?.startsWith('text/html')
    )
      return answer.on('error', fail).pipe(response.writeHead(answer.statusCode!, back))
    const page = withScript(await decoded(answer), script)
    for (const name of ['content-encoding', 'transfer-encoding', 'etag', 'last-modified']) delete back[name]
    return response
      .writeHead(answer.statusCode!, { ...back, 'content-length': page.length, 'cache-control': 'no-store' })
      .end(page)
  }

  const send = protocol === 'https:' ? httpsRequest : httpRequest
  const onward = send(origin, { method: request.method, path: request.url, headers }, (answer) =>
    passBack(answer).catch(fail),
  )
  request.pipe(onward.on('error', fail))
  response.on('close', () => onward.destroy())
}

export async function openSite(given: string): Promise<Site> {
  const siteAt = (url: URL, close = (): void => {}): Site => ({
    path: url.pathname + url.search,
    answer: (...values) => passOn(url, ...values),
    close,
  })
  if (isUrl(given) && URL.canParse(given)) return siteAt(new URL(given))
  if (!isDirectory(given))
    throw new InputError(
      `--site is ${given}, which is neither a folder nor a URL.\nName the folder that the app's build writes, such as dist.`,
    )

  const server = createServer(serveFolder(given))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return siteAt(new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`), () => {
    server.close()
    server.closeAllConnections()
  })
}
