/** The editor's static files. They are public: the editor asks for a token, and calls the API with it. */
import { createHash } from 'node:crypto'
import { readFile, readdir } from 'node:fs/promises'
import { extname } from 'node:path'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { negotiate } from '@fastify/accept-negotiator'
import type { FastifyInstance } from 'fastify'
import { Refusal } from '../refusal.js'

// This file is bundled into dist/.
const FOLDER = new URL('editor/', import.meta.url)

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  // Monaco makes its own style elements.
  "style-src 'self' 'unsafe-inline'",
  "font-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  'frame-src http: https:',
  "frame-ancestors 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ')

async function load(name: string) {
  const plain = await readFile(new URL(name, FOLDER))
  const etag = `W/"${createHash('sha256').update(plain).digest('base64url')}"`
  return { plain, etag, zipped: await promisify(gzip)(plain) }
}

export function editorRoutes(app: FastifyInstance, previewUrl: string | undefined): void {
  const loaded = new Map<string, ReturnType<typeof load>>()
  let names: Promise<string[]> | undefined

  // Relative, so that it holds behind a proxy that adds a path.
  for (const path of ['/', '/editor']) app.get(path, (_request, reply) => reply.redirect('editor/'))

  app.get('/editor/config.json', (_request, reply) =>
    reply.header('cache-control', 'no-cache').send({ previewUrl }),
  )

  app.get<{ Params: { '*': string } }>('/editor/*', async ({ params, headers }, reply) => {
    const name = params['*'] || 'index.html'
    const type = TYPES[extname(name)]
    if (!type || !(await (names ??= readdir(FOLDER))).includes(name))
      throw new Refusal(
        'not_found',
        'The editor has no such file. If the workbench was updated, reload the editor.',
      )
    if (!loaded.has(name)) loaded.set(name, load(name))
    const { plain, zipped, etag } = await loaded.get(name)!

    reply.headers({
      etag,
      vary: 'accept-encoding',
      'cache-control': 'no-cache',
      'content-security-policy': POLICY,
      'x-content-type-options': 'nosniff',
    })
    if (headers['if-none-match'] === etag) return reply.code(304).send()
    const takesGzip =
      negotiate(headers['accept-encoding']?.toLowerCase() ?? '', ['gzip', 'identity']) === 'gzip'
    if (takesGzip) reply.header('content-encoding', 'gzip')
    return reply.type(type).send(takesGzip ? zipped : plain)
  })
}
