import { expect, it } from 'vitest'
import { sqlite } from '../support/databases.js'
import { cli, openWorkbench } from '../support/server.js'

it('serves the editor with no token, compressed, under a CSP, and nothing beside it', async () => {
  const { url } = await openWorkbench(sqlite, undefined, { previewUrl: 'https://{tenant}.example' })
  const page = await fetch(url)
  expect(page.url).toBe(`${url}/editor/`)
  expect(page.headers.get('content-security-policy')).toMatch(/script-src 'self';.*frame-ancestors 'none'/)
  expect(page.headers.get('content-encoding')).toBe('gzip')

  const plain = await fetch(page.url, { headers: { 'accept-encoding': 'gzip;q=0' } })
  expect([plain.headers.get('content-encoding'), await plain.text()]).toEqual([null, await page.text()])
  expect((await fetch(page.url, { headers: { 'if-none-match': page.headers.get('etag') } })).status).toBe(304)
  expect(await (await fetch(`${url}/editor/config.json`)).json()).toEqual({
    previewUrl: 'https://{tenant}.example',
  })
  for (const path of ['missing.js', '..%2Findex.js'])
    expect((await fetch(`${url}/editor/${path}`)).status).toBe(404)
})

it('refuses a preview URL that is no address', async () => {
  expect(await cli({}, 'serve', '--preview-url', 'shop')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Give a full address'),
  })
})
