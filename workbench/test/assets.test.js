import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { scratchFolder, writeFiles } from '../../test/support/project.js'
import { databases } from './support/databases.js'
import { dataUrl, noisyPng } from './support/images.js'
import { cli, createDatabase, openWorkbench, refusal } from './support/server.js'
import { one } from './support/shop.js'

const logo = noisyPng(100)
const font = Buffer.concat([Buffer.from('wOF2\0\r\n'), noisyPng(90, 'font')])
const theme =
  "@font-face { font-family: Brand; src: url('./my brand.woff2') }\nh1 { background: url(./logo.png) }\n"
const nameIn = (script, pattern) => pattern.exec(script)[0]
const bytesAt = async (address) => Buffer.from(await (await fetch(address)).arrayBuffer())

describe.each(databases)('images and fonts on $name', (kind) => {
  it('go through push, publish, history, export and pull unchanged', async () => {
    const server = await openWorkbench(kind, { acme: {}, globex: {} })
    const { url, client, script, ship, run, database } = server
    const folder = writeFiles(scratchFolder(), {
      'theme.css': theme,
      'logo.png': logo,
      'my brand.woff2': font,
    })
    expect(await cli(server, 'push', folder, '--tenant', 'acme', '--publish')).toMatchObject({
      code: 0,
      stderr: '',
    })

    const text = await script('acme')
    const [image, face] = [nameIn(text, /assets\/logo[\w.-]+/), nameIn(text, /assets\/my[^"]+woff2/)]
    const response = await fetch(`${url}/scripts/acme/${face}`)
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'font/woff2',
      'cache-control': 'public, max-age=31536000, immutable',
      'access-control-allow-origin': '*',
      'x-content-type-options': 'nosniff',
      'content-security-policy': "default-src 'none'; sandbox",
    })
    expect(Buffer.from(await response.arrayBuffer())).toEqual(font)
    expect(await bytesAt(`${url}/scripts/acme/${one.manifest.release}/${image}`)).toEqual(logo)
    expect((await fetch(`${url}/scripts/globex/${image}`)).status).toBe(404)

    const { files, time } = await client.revision('acme', 1)
    await ship('acme', { ...files, 'logo.png': dataUrl(noisyPng(100, 'new')) })
    expect(await script('acme')).not.toContain(image)
    expect(await bytesAt(`${url}/scripts/acme/${image}`)).toEqual(logo)
    const { items } = await run({ kind: 'rollback', to: time, dryRun: true })
    expect(items[0].diffs.at(-1).patch).toBe('The binary file logo.png is replaced.\n')
    await client.restore('acme', { base: 2, revision: 1 })

    const [file, copy] = [join(scratchFolder(), 'all.ndjson'), await createDatabase(kind)]
    await cli({}, 'export', file, '--database', database)
    await cli({}, 'import', file, '--database', copy)
    const moved = await openWorkbench(kind, undefined, { database: copy })
    expect(await bytesAt(`${moved.url}/scripts/acme/${image}`)).toEqual(logo)
    const pulled = scratchFolder()
    await cli(moved, 'pull', pulled, '--tenant', 'acme')
    expect([readFileSync(join(pulled, 'logo.png')), readFileSync(join(pulled, 'my brand.woff2'))]).toEqual([
      logo,
      font,
    ])
  })

  it('are typed by their name and not by what a tenant claims, and measured in bytes', async () => {
    const { url, client, save, ship, script } = await openWorkbench(kind, { acme: {} })
    const page = Buffer.from(`<script>alert(1)</script>${' '.repeat(5000)}`).toString('base64')
    await ship('acme', {
      'theme.css': 'h1 { background: url(./logo.png) }',
      'logo.png': `data:text/html;base64,${page}`,
    })
    const address = `${url}/scripts/acme/${nameIn(await script('acme'), /assets\/logo[\w.-]+/)}`
    expect((await fetch(address)).headers.get('content-type')).toBe('image/png')
    await client.updateTenant('acme', { enabled: false })
    expect((await fetch(address)).status).toBe(410)

    await save('acme', { 'big.png': dataUrl(Buffer.alloc(2 ** 21)) })
    expect((await refusal(save('acme', { 'big.png': dataUrl(Buffer.alloc(2 ** 21 + 1)) }))).status).toBe(413)
  })
})
