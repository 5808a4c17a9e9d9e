import { createHash } from 'node:crypto'
import { get } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { databases } from './support/databases.js'
import { openWorkbench } from './support/server.js'
import { CARD, fork, one } from './support/shop.js'
import { reportLoads, reportsUrl } from './support/visitors.js'

const { release } = one.manifest

async function pointerOf(url, tenant) {
  const address = `${url}/scripts/${tenant}/${release}.json`
  const pointer = await (await fetch(address)).json()
  return { ...pointer, url: new URL(pointer.url, address).href }
}

describe.each(databases)('public scripts on $name', (kind) => {
  it('suits a CDN, and revalidates by ETag until the next publish', async () => {
    const { client, ship } = await openWorkbench(kind, { acme: fork('First') }, { cdnMaxAge: 7 })
    const url = client.scriptUrl('acme', release)
    const response = await fetch(url)
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'text/javascript; charset=utf-8',
      'cache-control': 'public, max-age=7, stale-if-error=86400',
      'access-control-allow-origin': '*',
      'x-content-type-options': 'nosniff',
      vary: 'accept-encoding',
    })
    const lifeFor = async (headers) =>
      /max-age=\d+/.exec((await fetch(url, { headers })).headers.get('cache-control'))[0]
    expect(await lifeFor({ 'sec-fetch-dest': 'script' })).toBe('max-age=0')
    expect(await lifeFor({ 'sec-fetch-dest': 'script', via: '1.1 cdn' })).toBe('max-age=7')

    const etag = response.headers.get('etag')
    const revalidate = async (tag) => (await fetch(url, { headers: { 'if-none-match': tag } })).status
    expect(await revalidate(etag)).toBe(304)
    expect(await revalidate(`"other", W/${etag}`)).toBe(304)
    expect((await fetch(url, { method: 'HEAD' })).headers.get('etag')).toBe(etag)
    await ship('acme', fork('Second'))
    expect(await revalidate(etag)).toBe(200)
  })

  it('is minified, and compressed as the request allows, with a tag for each form', async () => {
    const { client, script } = await openWorkbench(kind, { acme: fork('First') })
    const text = await script('acme')
    expect(text).not.toContain('The lines between')
    const ask = (accepted, more) =>
      new Promise((resolve) =>
        get(
          client.scriptUrl('acme', release),
          { headers: { 'accept-encoding': accepted, ...more } },
          resolve,
        ),
      )
    const decode = { br: brotliDecompressSync, gzip: gunzipSync, none: (bytes) => bytes }
    const tags = {}
    for (const [accepted, expected] of [
      ['gzip, deflate, br, zstd', 'br'],
      ['GZIP;q=0.5, br; q=0.0', 'gzip'],
      ['gzip;q=0, brand-new', 'none'],
      ['', 'none'],
    ]) {
      const response = await ask(accepted)
      expect(response.headers['content-encoding'] ?? 'none').toBe(expected)
      expect(String(decode[expected](await buffer(response)))).toBe(text)
      tags[expected] = response.headers.etag
    }
    const revalidate = async (tag) => (await ask('gzip', { 'if-none-match': tag })).resume()
    expect(await revalidate(tags.gzip)).toMatchObject({
      statusCode: 304,
      headers: { vary: 'accept-encoding' },
    })
    expect((await revalidate(`${tags.br}, ${tags.none}`)).statusCode).toBe(200)
  })

  it('serves a script that was stored unminified as it is, and finds its errors in the source', async () => {
    const { database, workbench } = await openWorkbench(kind, { acme: fork('Oops') })
    await workbench.close()
    const { script: old } = await compile(fork('Oops'), { manifest: one.manifest })
    const quoted = `'${old.replaceAll("'", "''")}'`
    await kind.query(database, `update blobs set text = ${quoted} where hash in (select script from builds)`)
    const { url, client, script } = await openWorkbench(kind, undefined, { database })
    expect(await script('acme')).toBe(old)

    const above = old.slice(0, old.indexOf("'Oops")).split('\n')
    const frames = [[above.length, above.at(-1).length + 1]]
    await reportLoads(reportsUrl(url, 'acme'), 1, 1, 1, { message: 'Error: no', frames })
    await expect
      .poll(async () => (await client.health('acme')).publications[0]?.errors, { timeout: 30_000 })
      .toMatchObject([{ file: CARD, line: 7, column: 29 }])
  })

  it('has an immutable URL with an integrity hash, which gives nothing but that script', async () => {
    const { url, ship, script } = await openWorkbench(kind, { acme: fork('First'), globex: fork('Other') })
    const first = await script('acme')
    const pointer = await pointerOf(url, 'acme')
    expect(pointer.integrity).toBe(`sha384-${createHash('sha384').update(first).digest('base64')}`)

    await ship('acme', fork('Second'))
    const response = await fetch(pointer.url)
    expect(response.headers.get('cache-control')).toBe('public, max-age=31536000, immutable')
    expect(await response.text()).toBe(first)
    expect((await pointerOf(url, 'acme')).url).not.toBe(pointer.url)

    expect((await fetch(pointer.url.replace('/acme/', '/globex/'))).status).toBe(404)
    const source = createHash('sha256').update(fork('First')[CARD]).digest('base64url')
    expect((await fetch(new URL(`${source}.js`, pointer.url))).status).toBe(404)
  })

  it('is empty for a tenant with no overrides, and a 404 for a stranger', async () => {
    const { url, client, ship, script } = await openWorkbench(kind, { plain: {}, acme: fork('First') })
    expect(await script('plain')).toBe('')
    expect(await (await fetch((await pointerOf(url, 'plain')).url)).text()).toBe('')
    await ship('acme', {})
    expect(await script('acme')).toBe('')

    await expect(script('late')).rejects.toThrow(/no tenant/)
    await client.createTenant({ id: 'late' })
    expect(await script('late')).toBe('')
    for (const path of ['acme/unknown.js', 'a%00/b.js', `acme/${release}/.js`]) {
      const response = await fetch(`${url}/scripts/${path}`)
      expect([response.status, response.headers.get('cache-control')]).toEqual([404, 'no-store'])
    }
  })

  it("switches off one tenant's overrides, or everyone's, and back on", async () => {
    const { url, client, page } = await openWorkbench(kind, { acme: fork('Acme'), globex: fork('Globex') })
    const footers = async () => [(await page('acme'))[1], (await page('globex'))[1]]
    const pinned = (await pointerOf(url, 'acme')).url
    expect(await footers()).toEqual(['Acme', 'Globex'])

    await client.updateTenant('acme', { enabled: false })
    expect(await footers()).toEqual(['Thanks', 'Globex'])
    expect((await fetch(pinned)).status).toBe(410)
    await client.setEnabled(false)
    await client.updateTenant('acme', { enabled: true })
    expect(await footers()).toEqual(['Thanks', 'Thanks'])
    await client.setEnabled(true)
    expect(await footers()).toEqual(['Acme', 'Globex'])
  })

  it('serves what was compiled, with no need of the sources or the manifest', async () => {
    const { database, workbench } = await openWorkbench(kind, { acme: fork('First') })
    await workbench.close()
    await kind.query(database, `update blobs set text = '' where hash not in (select script from builds)`)
    const { page } = await openWorkbench(kind, undefined, { database })
    expect((await page('acme'))[1]).toBe('First')
  })

  it('serves from memory while the database fails, and says so in its health check', async () => {
    const { url, database, page, ship } = await openWorkbench(kind, { acme: fork('First') })
    const health = async () => (await fetch(`${url}/health`)).status
    await page('acme')
    await kind.query(database, 'alter table state rename to away')
    expect(await health()).toBe(503)
    await new Promise((resolve) => setTimeout(resolve, 300))
    expect((await page('acme'))[1]).toBe('First')

    await kind.query(database, 'alter table away rename to state')
    expect(await health()).toBe(200)
    await ship('acme', fork('Second'))
    await expect.poll(async () => (await page('acme'))[1], { timeout: 10_000 }).toBe('Second')
  })
})
