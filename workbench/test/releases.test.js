import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { openWorkbench, refusal } from './support/server.js'
import { CARD, buildShop, fork, one, sources, three, two } from './support/shop.js'

const wrapper = {
  [CARD]: `import * as card from './card.js'\nexport const footer = () => card.footer() + '!'`,
}
const handWritten = { [CARD]: `export const footer = () => 'By hand'` }

describe.each(databases)('releases on $name', (kind) => {
  it('reports every tenant as fine, stale or broken, and why', async () => {
    const tenants = { forked: fork('Fork'), hand: handWritten, plain: {}, wrapped: wrapper }
    const { client, upload, page } = await openWorkbench(kind, tenants)
    expect((await upload(two)).counts).toEqual({ fine: 2, stale: 2 })
    expect(await page('forked', two)).toEqual(['Card', 'Fork', '$5'])
    expect(await page('wrapped', two)).toEqual(['New card', 'Thanks!', '$5'])

    await upload(three)
    const { counts, items } = await client.report(three.manifest.release)
    expect(counts).toEqual({ fine: 2, stale: 1, broken: 1 })
    expect(items.map(({ tenant, status, serving }) => [tenant, status, serving])).toEqual([
      ['forked', 'broken', null],
      ['hand', 'stale', 1],
      ['plain', 'fine', null],
      ['wrapped', 'fine', 1],
    ])
    expect(items[0].modules[0].reasons[0]).toMatch(/card\.js:1:\d+: .*"price"/)
    expect((await client.report(three.manifest.release, { status: 'fine' })).items).toHaveLength(2)
    expect(await page('forked', three)).toEqual(['New card', 'Thanks', '$5'])
  })

  it('gives the report of a dry run, and stores no release', async () => {
    const { client, upload, script } = await openWorkbench(kind, { acme: fork('Fork') })
    expect(await upload(three, { dryRun: true })).toMatchObject({
      counts: { broken: 1 },
      items: [{ tenant: 'acme' }],
    })
    expect((await client.me()).release).toBe(one.manifest.release)
    await expect(script('acme', three)).rejects.toThrow(/has not been uploaded/)
  })

  it("leaves an older release's script alone, and carries a publish forward to newer ones", async () => {
    const { client, upload, ship, save, page } = await openWorkbench(kind, { acme: fork('First') })
    const footers = () => Promise.all([one, two, three].map(async (build) => (await page('acme', build))[1]))
    await upload(two)
    await upload(three)
    await ship('acme', fork('Third', three))
    expect(await footers()).toEqual(['First', 'First', 'Third'])

    const { draft } = await save('acme', fork('Hotfix'))
    const { releases } = await client.publish('acme', { revision: draft, release: one.manifest.release })
    expect(releases.map(({ status, serving }) => `${status} ${serving}`)).toEqual([
      'fine 3',
      'stale 3',
      'broken 2',
    ])
    expect(await footers()).toEqual(['Hotfix', 'Hotfix', 'Third'])
  })

  it('makes an earlier release current again when a revert uploads it', async () => {
    const { client, upload, ship, page } = await openWorkbench(kind, { acme: fork('First') })
    await upload(two)
    await ship('acme', handWritten)
    await upload(one)
    expect((await client.releases()).items.map(({ id }) => id)).toEqual(
      [one, two].map((b) => b.manifest.release),
    )
    expect(await page('acme', one)).toEqual(['Card', 'By hand', '$5'])
  })

  it('takes a second build of one release, and keeps what that build lacks', async () => {
    const { client, upload, script } = await openWorkbench(kind, { acme: fork('First') })
    const { release } = one.manifest
    const files = sources('Card', 'price')
    files['src/index.js'] += `\nimport('./extra.js')`
    const other = await buildShop({ ...files, 'src/extra.js': 'globalThis.extra = 1' }, undefined, {
      sources: false,
    })
    expect(other.manifest.release).toBe(release)
    const types = { 'node_modules/@types/x/index.d.ts': 'export {}' }
    const before = await script('acme')

    const jobs = await Promise.all([upload(one, { types, label: 'v1' }), upload(other)])
    expect(jobs.map(({ status }) => status)).toEqual(['done', 'done'])
    expect((await client.releases()).items).toMatchObject([{ label: 'v1', hasSources: true, hasTypes: true }])
    expect(await client.manifest(release)).toEqual(one.manifest)
    expect(await client.types(release)).toEqual(types)
    expect(await script('acme')).toBe(before)
  })

  it("refuses another app's manifest, and one from the future", async () => {
    const { client } = await openWorkbench(kind, {})
    const refused = (changes) => refusal(client.uploadRelease({ manifest: { ...one.manifest, ...changes } }))
    expect((await refused({ namespace: 'blog' })).message).toMatch(/holds the app "shop"/)
    expect(await refused({ format: 99 })).toMatchObject({
      status: 400,
      message: expect.stringMatching(/format 99[^]*Update unplugin-overrides-workbench/),
    })
    const later = { pluginVersion: '99.0.0' }
    const update = /built with unplugin-overrides 99\.0\.0.* unplugin-overrides-workbench/
    expect((await refused({ ...later, format: 99 })).message).toMatch(update)
    expect((await client.uploadRelease({ manifest: { ...one.manifest, ...later } })).warning).toMatch(update)
    expect((await refused({ release: '../x' })).message).toMatch(/manifest\.release/)
  })
})
