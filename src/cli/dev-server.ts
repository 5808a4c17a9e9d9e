/** Serves the newest script on loopback, and tells open pages when it changes. */
import { timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { InputError, previewScript, type Asset, type Manifest } from '../compiler.js'
import { fingerprint } from '../compiler/fingerprint.js'
import { devClient, type DevState } from './dev-client.js'
import { readSwapFacts, reloadWhenStale } from './dev-reloads.js'
import type { Site } from './dev-site.js'

const REPORT_LIMIT = 16 * 1024

export interface DevServerOptions {
  port: number
  /** Any site may ask loopback for a script, so the path holds a secret. */
  token: string
  /** The script's name. */
  name: string
  /** It answers every path outside the secret's. */
  site?: Site
  onConnect(origin: string): void
  onReport(message: string): void
}

const callOf = <Values extends unknown[]>(run: (...values: Values) => void, ...values: Values): string =>
  `;(${String(run)
    .replace(/^\s*\/\/.*$/gm, '')
    .replaceAll('\n', ' ')})(...${JSON.stringify(values)});`

export class DevServer {
  base = ''
  private readonly options: DevServerOptions
  private readonly server = createServer((request, response) => this.answer(request, response))
  private readonly pages = new Set<ServerResponse>()
  private state: DevState = { version: '', errors: [] }
  private script = ''
  /** Those of earlier scripts stay, as a page may still be showing them. */
  private readonly assets = new Map<string, Asset>()
  private manifest: Manifest

  constructor(manifest: Manifest, options: DevServerOptions) {
    this.manifest = manifest
    this.options = options
  }

  async listen(): Promise<void> {
    const { port, token } = this.options
    await once(this.server.listen(port, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'EADDRINUSE'
        ? new InputError(`Port ${port} is in use.\nChoose another with --port.`)
        : error
    })
    this.base = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/${token}/`
  }

  close(): void {
    this.server.close()
    this.server.closeAllConnections()
    this.options.site?.close()
  }

  addAssets(assets: Asset[]): void {
    for (const asset of assets) this.assets.set(asset.name, asset)
  }

  /** With no `script`, pages keep the last good one. Returns how many pages are open. */
  publish(manifest: Manifest, script: string | undefined, errors: string[]): number {
    this.manifest = manifest
    this.script = script ?? this.script
    this.state = {
      version: this.script && fingerprint(this.script),
      release: this.options.site && manifest.release,
      errors,
    }
    this.pages.forEach((page) => this.notify(page))
    return this.pages.size
  }

  private notify(page: ServerResponse): void {
    page.write(`retry: 500\ndata: ${JSON.stringify(this.state)}\n\n`)
  }

  /** It is one line, which leaves the source map of a script after it true. */
  private client(loaded: string, ...steps: string[]): string {
    const { manifest, base } = this
    return [previewScript(manifest), ...steps, callOf(devClient, base, manifest.namespace, loaded)].join('')
  }

  private answer(request: IncomingMessage, response: ServerResponse): unknown {
    const [, token = '', route] = request.url!.split('?')[0]!.split('/')
    const [given, secret] = [Buffer.from(token), Buffer.from(this.options.token)]
    const isLocal = /^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(request.headers.host ?? '')
    const hasSecret = given.length === secret.length && timingSafeEqual(given, secret)
    const { site, name } = this.options
    if (isLocal && !hasSecret && site) return site.answer(`${this.base}site.js`, request, response)
    if (!isLocal || !hasSecret)
      return response.writeHead(403).end('Use the URL that `unplugin-overrides dev` printed.\n')

    response.setHeader('access-control-allow-origin', '*')
    response.setHeader('cache-control', 'no-store')
    const send = (code: string): unknown =>
      response.writeHead(200, { 'content-type': 'text/javascript; charset=utf-8' }).end(code)

    if (request.method === 'OPTIONS')
      return response.writeHead(204, { 'access-control-allow-private-network': 'true' }).end()
    const asset = request.method === 'GET' && this.assets.get(route ?? '')
    if (asset) {
      const headers = { 'content-type': asset.type, 'cache-control': 'max-age=31536000, immutable' }
      return response.writeHead(200, headers).end(asset.bytes)
    }
    switch (`${request.method} ${route}`) {
      case 'GET update.js':
        return send(this.script)
      case 'GET client.js':
        return send(this.client(''))
      case 'GET overrides.js':
        // The client comes first, to hear of errors.
        return send(this.client(this.state.version) + this.script)
      case 'GET site.js': {
        const { manifest, base } = this
        const reloads = callOf(reloadWhenStale, base, manifest.namespace, name, readSwapFacts(manifest))
        return send(this.client(this.state.version, reloads) + this.script)
      }
      case 'GET events':
        response.writeHead(200, { 'content-type': 'text/event-stream' })
        this.pages.add(response.on('close', () => this.pages.delete(response)))
        this.options.onConnect(request.headers.origin ?? 'a page')
        return this.notify(response)
      case 'POST report': {
        if (!(Number(request.headers['content-length']) <= REPORT_LIMIT))
          return response.writeHead(413, { connection: 'close' }).end()
        let message = ''
        request.setEncoding('utf8').on('data', (chunk) => (message += chunk))
        return request.on('end', () => {
          this.options.onReport(message)
          response.writeHead(204).end()
        })
      }
      default:
        return response.writeHead(404).end()
    }
  }
}
