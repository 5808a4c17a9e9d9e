import { request } from 'node:http'
import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { drive, openWorkbench, refusal } from './support/server.js'
import { CARD, fork, one } from './support/shop.js'

const PUBLIC = [
  'GET /',
  'GET /editor',
  'GET /editor/*',
  'GET /editor/config.json',
  'GET /health',
  'GET /scripts/:tenant/:release.js',
  'GET /scripts/:tenant/:release.json',
  'GET /scripts/:tenant/:release/:hash.js',
  'GET /scripts/:tenant/assets/:asset',
  'GET /scripts/:tenant/:release/assets/:asset',
  'GET /scripts/:tenant/:release/reports',
  'POST /scripts/:tenant/:release/reports',
]

/** These hold nothing of any tenant but the caller. */
const FOR_ANY_TOKEN = [
  'GET /api/me',
  'GET /api/releases',
  'GET /api/releases/:release',
  'GET /api/releases/:release/manifest',
  'GET /api/releases/:release/types',
  'GET /api/tenants',
]

/** For the token's own tenant. Each role also has those above it. */
const BY_ROLE = {
  viewer: [
    'GET /api/tenants/:tenant',
    'GET /api/tenants/:tenant/state',
    'GET /api/tenants/:tenant/standing',
    'GET /api/tenants/:tenant/revisions',
    'GET /api/tenants/:tenant/revisions/:revision',
    'GET /api/tenants/:tenant/publications',
    'GET /api/tenants/:tenant/rollouts',
    'GET /api/tenants/:tenant/reviews',
    'GET /api/tenants/:tenant/links',
    'GET /api/tenants/:tenant/health',
    'POST /api/tenants/:tenant/compile',
  ],
  editor: [
    'PUT /api/tenants/:tenant/draft',
    'POST /api/tenants/:tenant/discard',
    'POST /api/tenants/:tenant/restore',
    'POST /api/tenants/:tenant/reviews',
    'POST /api/tenants/:tenant/reviews/:review/close',
    'POST /api/tenants/:tenant/links',
    'DELETE /api/tenants/:tenant/links/:link',
  ],
  publisher: ['POST /api/tenants/:tenant/publish', 'DELETE /api/tenants/:tenant/rollout'],
}

const FOR_EVERY_TENANT = ['GET /api/releases/:release/report', 'GET /api/failing']

/** A link's secret opens this, and no token does. */
const FOR_LINKS = 'GET /shared'

const PARAMS = {
  tenant: 'acme',
  release: one.manifest.release,
  revision: 1,
  job: 1,
  token: 'abc',
  hash: 'abc',
  review: 1,
  link: 'abc',
}

async function openLogged(kind, options) {
  const lines = []
  const log = (line) => lines.push(line)
  const tenants = { acme: fork('Acme'), globex: {} }
  const server = await openWorkbench(kind, tenants, { log, logLevel: 'debug', ...options })
  const tokenFor = (tenant) => server.client.createToken({ name: tenant, tenant })
  return { ...server, lines, tokenFor }
}

function send(url, route, token, { body = '{}', headers } = {}) {
  const [method, path] = route.split(' ')
  return fetch(url + path.replace(/:(\w+)/g, (_, name) => PARAMS[name]), {
    method,
    headers: {
      'content-type': 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
    body: ['GET', 'HEAD'].includes(method) ? undefined : body,
  })
}

describe.each(databases)('access on $name', (kind) => {
  it("opens each route to its roles alone, and none to another tenant's token or to a link", async () => {
    const { url, lines, client } = await openLogged(kind, { trustProxy: '127.0.0.1' })
    // The server's own list, so that a new route cannot be left out.
    const routes = lines
      .map((line) => JSON.parse(line))
      .filter(({ msg, method }) => msg === 'route' && method !== 'OPTIONS')
      .flatMap(({ method, url: path }) => [method].flat().map((each) => `${each} ${path}`))
    const { viewer, editor, publisher } = BY_ROLE
    expect(routes).toEqual(
      expect.arrayContaining([PUBLIC, FOR_ANY_TOKEN, FOR_EVERY_TENANT, viewer, editor, publisher].flat()),
    )

    const holders = [
      [{ tenant: 'acme' }, viewer, editor, publisher],
      [{ tenant: 'acme', role: 'viewer' }, viewer],
      [{ tenant: 'acme', role: 'editor' }, viewer, editor],
      [{ tenant: 'acme', role: 'publisher' }, viewer, editor, publisher],
      [{ tenant: 'globex' }],
      [{ tenant: 'globex', role: 'publisher' }],
      [{ tenant: null, role: 'viewer' }, FOR_EVERY_TENANT, viewer],
      [{ tenant: null, role: 'publisher' }, FOR_EVERY_TENANT, viewer, editor, publisher],
    ]
    const guarded = routes.filter((route) => ![...PUBLIC, FOR_LINKS].includes(route.replace(/^HEAD/, 'GET')))
    for (const [request, ...lists] of holders) {
      const { secret } = await client.createToken({ name: 'Sam', ...request })
      const statuses = await Promise.all(
        guarded.map(async (route) => (await send(url, route, secret)).status),
      )
      const allowed = [FOR_ANY_TOKEN, ...lists].flat()
      expect([request, guarded.filter((_, at) => statuses[at] !== 403)]).toEqual([
        request,
        guarded.filter((route) => allowed.includes(route.replace(/^HEAD/, 'GET'))),
      ])
      expect(statuses.filter((status) => status === 401 || status >= 500)).toEqual([])
      expect((await send(url, FOR_LINKS, secret)).status).toBe(401)
    }

    const link = await client.createLink('acme', { revision: 1, page: 'https://shop.example.com/' })
    for (const [at, route] of guarded.entries()) {
      // Each from an address of its own, or the limit on strangers would answer.
      const headers = { 'x-forwarded-for': `192.0.2.${at}` }
      for (const secret of [undefined, link.secret])
        expect([route, (await send(url, route, secret, { headers })).status]).toEqual([route, 401])
    }
  })

  it('ends a token at its time, and counts only a lasting admin as the last', async () => {
    const { url, client, database } = await openWorkbench(kind)
    const expires = new Date(Date.now() + 3_600_000).toISOString()
    const { id, secret } = await client.createToken({ name: 'Temp', tenant: null, expires })
    await client.createToken({ name: 'Auditor', tenant: null, role: 'viewer' })
    const { items } = await client.tokens()
    const idOf = (name) => items.find((item) => item.name === name).id
    await client.revokeToken(idOf('admin'))
    expect((await refusal(client.revokeToken(idOf('Ada')))).message).toMatch(/last admin/)

    expect((await drive(url, secret).client.me()).role).toBe('admin')
    await kind.query(database, `update tokens set expires = ${Date.now() - 1} where id = '${id}'`)
    expect(await refusal(drive(url, secret).client.me())).toMatchObject({
      status: 401,
      message: expect.stringMatching(/expired at/),
    })
    const create = (rest) => refusal(client.createToken({ name: 'Sam', tenant: null, ...rest }))
    expect((await create({ expires: '2001-01-01T00:00:00Z' })).message).toMatch(/later time/)
    expect((await create({ expires: 'tomorrow' })).message).toMatch(/body\.expires/)
    expect((await create({ role: 'owner' })).message).toMatch(/body\.role/)
  })

  it("lets a tenant's token edit and publish its own, and see no other", async () => {
    const { url, tokenFor, page } = await openLogged(kind)
    const { client, ship } = drive(url, (await tokenFor('globex')).secret)
    expect(await client.me()).toMatchObject({ role: 'tenant', tenant: 'globex', namespace: 'shop' })
    expect((await client.tenants()).items.map(({ id }) => id)).toEqual(['globex'])
    expect((await client.tenants({ search: 'acme' })).items).toEqual([])
    expect((await refusal(client.tenant('nobody'))).status).toBe(403)
    await ship('globex', fork('Own'))
    expect((await page('globex'))[1]).toBe('Own')
    expect((await client.revision('globex', 1)).author).toBe('globex')
  })

  it('revokes tokens, but not the last admin, and neither stores nor logs one', async () => {
    const { url, client, token, database, workbench, lines, tokenFor } = await openLogged(kind)
    const { id, secret } = await tokenFor('acme')
    await fetch(`${url}/api/tenants/${secret}?token=${secret}`, {
      headers: { authorization: `Bearer ${secret}` },
    })
    await client.revokeToken(id)
    expect((await refusal(drive(url, secret).client.me())).message).toMatch(/revoked/)
    expect((await refusal(drive(url, `${secret}x`).client.me())).status).toBe(401)

    const { items } = await client.tokens()
    const idOf = (name) => items.find((item) => item.name === name).id
    await client.revokeToken(idOf('admin'))
    expect((await refusal(client.revokeToken(idOf('Ada')))).message).toMatch(/last admin/)

    const kept = JSON.stringify([items, await kind.query(database, 'select * from tokens'), lines])
    for (const each of [secret, token, workbench.firstToken]) expect(kept).not.toContain(each.slice(4))
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ method: 'GET', path: '/api/tenants/[token]', status: 403, tokenId: id }),
    )
  })

  it('limits the rate of each token and of strangers, apart, and never of scripts', async () => {
    const { url, client, script, tokenFor } = await openLogged(kind, { rateLimit: 100 })
    const statuses = async (token, times) =>
      (await Promise.all(Array.from({ length: times }, () => send(url, 'GET /api/me', token))))
        .map(({ status }) => status)
        .sort()
    const { secret } = await tokenFor('acme')
    expect(await statuses(secret, 101)).toEqual([...Array(100).fill(200), 429])
    expect(Number((await send(url, 'GET /api/me', secret)).headers.get('retry-after'))).toBeGreaterThan(0)
    expect(await statuses('wrong', 61)).toEqual([...Array(60).fill(401), 429])
    expect((await client.me()).role).toBe('admin')
    expect(await script('acme')).toContain('Acme')
  })

  it('answers bad input with a 4xx that names the cause, and stores none of it', async () => {
    const { url, token, client } = await openLogged(kind)
    const draft = 'PUT /api/tenants/acme/draft'
    const save = (files) => JSON.stringify({ base: 1, files })
    const many = (length, text) => Object.fromEntries(Array.from({ length }, (_, at) => [`${at}.css`, text]))
    const cases = [
      [draft, '{"base": 1,', 400, /not valid JSON/],
      [draft, '', 400, /body: .*expected object/],
      [draft, Buffer.from(save({ [CARD]: 'é' }), 'latin1'), 400, /not UTF-8/],
      [draft, '{"base": "1", "files": {}}', 400, /body\.base/],
      [draft, '{"base": 1e12, "files": {}}', 400, /body\.base/],
      [draft, '{"base": 9, "files": {}}', 400, /no revision 9/],
      [draft, '{"base": 1, "files": {}, "mesage": ""}', 400, /mesage/],
      [draft, '{"base": 1, "files": {}, "message": "\\u0000"}', 400, /body\.message: holds a NUL/],
      [draft, save({ 'a.css': 1 }), 400, /body\.files\["a\.css"\]/],
      [draft, save({ '../a.css': '' }), 400, /leaves the folder/],
      [draft, save({ '.git/config': '' }), 400, /dotfiles/],
      [draft, save({ 'a.css': '', 'a.css/b.css': '' }), 400, /both a file and a folder/],
      [draft, save({ 'a.css': 'a\0b' }), 400, /NUL/],
      [draft, save({ 'a.css': '\ud800' }), 400, /surrogate/],
      [draft, save({ 'a.css': 'é'.repeat(2 ** 20 + 1) }), 413, /a\.css .* 2 MB/],
      [draft, save(many(2001, '')), 413, /2001 files/],
      [draft, save(many(5, 'a'.repeat(2e6))), 413, /8 MB/],
      ['POST /api/tenants', '{"id": "a/b"}', 400, /body\.id/],
      ['POST /api/tokens', '{"name": "Sam"}', 400, /body\.tenant/],
      ['POST /api/tokens', '{"name": "Sam", "tenant": "acne"}', 404, /no tenant "acne"/],
      ['POST /api/releases', '{"manifest": {}}', 400, /not a manifest/],
      ['POST /api/jobs', '{"kind": "explode"}', 400, /body\.kind/],
      ['GET /api/tenants?limit=1001', undefined, 400, /query\.limit/],
      ['GET /api/tenants/a%00', undefined, 400, /path\.tenant/],
      ['GET /api/tenants/%E0', undefined, 400, /not a valid url/],
      ['GET /api/tenants/acme/revisions/7', undefined, 404, /no revision 7/],
      ['GET /api/tenants/acme/state?release=nope', undefined, 404, /nope has not been uploaded/],
      ['GET /api/jobs/99999999999', undefined, 400, /path\.job/],
      ['GET /api/nothing', undefined, 404, /no route/],
    ]
    for (const [route, body, status, message] of cases) {
      const response = await send(url, route, token, { body })
      expect([response.status, (await response.json()).error.message]).toEqual([
        status,
        expect.stringMatching(message),
      ])
    }
    const form = await send(url, draft, token, { headers: { 'content-type': 'text/plain' } })
    expect((await form.json()).error.message).toMatch(/application\/json/)
    expect((await client.tenant('acme')).draft).toBe(1)
  })
})

describe('on any database', () => {
  const [kind] = databases

  it('refuses a large body from its headers, before any of it is sent', async () => {
    const { url, token } = await openLogged(kind)
    const announce = (authorization) =>
      new Promise((resolve, reject) => {
        const headers = { authorization, 'content-type': 'application/json', 'content-length': 2 ** 30 }
        const outgoing = request(`${url}/api/tenants/acme/draft`, { method: 'PUT', headers }, (response) => {
          resolve(response.statusCode)
          outgoing.destroy()
        })
        outgoing.on('error', reject).flushHeaders()
      })
    expect([await announce(`Bearer ${token}`), await announce('')]).toEqual([413, 401])
  })

  it('lets an extension call it, and read its refusals', async () => {
    const { url } = await openLogged(kind)
    const origin = 'chrome-extension://abcdefghijklmnopabcdefghijklmnop'
    const headers = {
      origin,
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'authorization',
    }
    const preflight = await fetch(`${url}/api/tenants/acme/draft`, { method: 'OPTIONS', headers })
    expect(Object.fromEntries(preflight.headers)).toMatchObject({
      'access-control-allow-origin': '*',
      'access-control-allow-headers': 'authorization',
      'access-control-allow-methods': expect.stringContaining('PUT'),
    })
    const refused = await fetch(`${url}/api/me`, { headers: { origin } })
    expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([401, '*'])
  })

  it('gives up on sources that take too long, and carries on', async () => {
    const { client, save, ship, page } = await openLogged(kind, { compileTimeout: 3 })
    // Each file is within the limit, and together they are far more than 3 s of work.
    const heavy = `export const list = [${'(a)=>[a],'.repeat(100_000)}]`
    const names = Array.from({ length: 8 }, (_, at) => `heavy${at}`)
    await save('globex', {
      'src/views/card.ts': `${names.map((name) => `import './${name}'\n`).join('')}export const footer = 1`,
      ...Object.fromEntries(names.map((name) => [`src/views/${name}.ts`, heavy])),
    })
    let ended = false
    const publishing = refusal(client.publish('globex', { revision: 1 })).finally(() => (ended = true))
    await new Promise((resolve) => setTimeout(resolve, 200))
    expect([(await page('acme'))[1], ended]).toEqual(['Acme', false])
    expect((await publishing).problems[0].message).toMatch(/over 3 s/)
    expect((await client.state('globex')).draft.check.status).toBe('broken')
    await ship('globex', fork('Fine'))
    expect((await page('globex'))[1]).toBe('Fine')
  })
})
