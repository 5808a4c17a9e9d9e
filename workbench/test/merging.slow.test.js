import { describe, expect, it } from 'vitest'
import { eject } from '../../dist/compiler.js'
import { databases, sqlite } from './support/databases.js'
import { cli, openWorkbench, refusal } from './support/server.js'
import { CARD, buildShop, edit, fork, one, sources, two } from './support/shop.js'
import { hire } from './support/team.js'

const outcomes = ({ items }) => Object.fromEntries(items.map(({ tenant, outcome }) => [tenant, outcome]))
const itemOf = ({ items }, id) => items.find(({ tenant }) => tenant === id)

/** All three start from one example, whose title the second release changes too. */
async function openClashes(kind) {
  const clashing = (footer) => edit(fork(footer), "'Card'", "'Our card'")
  const server = await openWorkbench(kind, {
    acme: clashing('Acme'),
    globex: clashing('Globex'),
    later: clashing('Later'),
  })
  await server.upload(two)
  await server.run({ kind: 'upgrade', tenants: ['acme', 'globex'] })
  async function resolve({ save }, tenant, title) {
    const { files } = (await server.client.state(tenant)).draft
    await save(tenant, edit(files, /^<{7} [^]*^>{7} .*$/m, `export const title = () => '${title}'`))
  }
  return { ...server, resolve }
}

describe.each(databases)('a conflict that a person resolved, on $name', (kind) => {
  it('is resolved the same way in other tenants, marked already or not, and the job says from where', async () => {
    const server = await openClashes(kind)
    const { client, run, page, resolve } = server
    await resolve(server, 'acme', 'Our new card')
    const notes = [{ file: CARD, message: 'A conflict is resolved as it was in acme (revision 3, by Ada).' }]

    const dryRun = await run({ kind: 'upgrade', dryRun: true })
    expect(itemOf(dryRun, 'later')).toMatchObject({
      notes,
      diffs: [{ patch: expect.stringContaining("+export const title = () => 'Our new card'") }],
    })
    expect((await client.tenant('globex')).conflicts).toEqual([CARD])

    const job = await run({ kind: 'upgrade' })
    for (const [id, footer] of Object.entries({ globex: 'Globex', later: 'Later' })) {
      expect(itemOf(job, id)).toMatchObject({ outcome: 'changed', notes })
      expect(await page(id, two)).toEqual(['Our new card', footer, '$5'])
      expect(await client.tenant(id)).toMatchObject({ conflicts: [], unpublished: false })
    }
  })
})

describe('a resolution', () => {
  it("from a tenant's own token brings no new line into any published script until an admin says so", async () => {
    const server = await openClashes(sqlite)
    const { run, page, resolve, save, client } = server
    const eve = await hire(server, 'Eve', 'editor')
    await resolve(eve, 'acme', 'Written by Eve')
    // An admin who saves something else has not written it.
    await save('acme', { ...(await client.state('acme')).draft.files, 'a.css': 'a { order: 1 }' })
    const job = await run({ kind: 'upgrade' })
    expect(outcomes(job)).toEqual({ acme: 'conflict', globex: 'conflict', later: 'conflict' })
    expect(itemOf(job, 'later').problems).toContainEqual(
      expect.objectContaining({ answer: { trust: ['acme'] } }),
    )
    expect(JSON.stringify([await client.state('later'), await page('acme', two)])).not.toContain(
      'Written by Eve',
    )

    expect((await cli(server, 'upgrade', '--trust', 'acme')).stdout).toContain(
      'as it was in acme (revision 3, by Eve)',
    )
    expect((await page('later', two))[0]).toBe('Written by Eve')
  })

  it('that only chooses a side is used whoever made it, but not once it is discarded or has a rival', async () => {
    const server = await openClashes(sqlite)
    const { run, resolve, client } = server
    const later = async () => itemOf(await run({ kind: 'upgrade', dryRun: true }), 'later')
    await resolve(await hire(server, 'Eve', 'editor'), 'acme', 'Our card')
    expect((await later()).outcome).toBe('changed')
    await resolve(server, 'globex', 'New card')
    expect((await later()).problems[0].message).toMatch(/acme .* and globex .* in different ways/)
    await client.discard('acme', { base: 3 })
    expect((await later()).notes[0].message).toContain('globex')
    await client.deleteTenant('globex')
    expect((await later()).outcome).toBe('conflict')
  })
})

describe('a merge job', () => {
  /** The first release, with its card somewhere else. */
  function withCardAt(path, change = (text) => text) {
    const { [CARD]: card, 'src/index.js': index, ...rest } = sources('Card', 'price')
    const price = `${'../'.repeat(path.split('/').length - 3) || './'}price.js`
    return {
      ...rest,
      [path]: change(card.replace('./price.js', price)),
      'src/index.js': index.replace('./views/card.js', path.replace('src', '.')),
    }
  }

  it('follows a file through two moves, with a fork, a wrapper and an override that has no record', async () => {
    const wrapper = eject('src/views/card', { manifest: one.manifest, wrap: true }).files
    const { upload, run, page, client } = await openWorkbench(sqlite, {
      forked: fork('Forked'),
      wrapped: { ...wrapper, [CARD]: "export * from './card.js'\nexport const footer = () => 'Wrapped'\n" },
      plain: { [CARD]: "export const footer = () => 'Plain'\n" },
    })
    let from = CARD
    for (const path of ['src/views/tiles/tile.js', 'src/views/parts/tiles/panel.js']) {
      const build = await buildShop(withCardAt(path, (text) => text.replace("'Card'", "'Tile'")))
      await upload(build)
      const job = await run({ kind: 'upgrade' })
      for (const footer of ['Forked', 'Wrapped', 'Plain']) {
        const id = footer.toLowerCase()
        expect(itemOf(job, id)).toMatchObject({
          outcome: 'changed',
          notes: [{ file: path, message: expect.stringContaining(from) }],
        })
        expect(await page(id, build)).toEqual(['Tile', footer, '$5'])
        expect(Object.keys((await client.state(id)).draft.files)).not.toContain(from)
      }
      from = path
    }
  })

  it('asks where a file has two likely successors, and takes the answer', async () => {
    const server = await openWorkbench(sqlite, { acme: fork('Acme') })
    const { upload, run, page, client } = server
    const files = withCardAt('src/views/tile.js')
    const build = await buildShop({
      ...files,
      'src/views/twin.js': files['src/views/tile.js'],
      'src/index.js': `${files['src/index.js']}\nimport * as twin from './views/twin.js'\nglobalThis.twin = twin`,
    })
    await upload(build)
    const { outcome, problems } = itemOf(await run({ kind: 'upgrade' }), 'acme')
    expect([outcome, problems[0]]).toMatchObject([
      'conflict',
      {
        message: expect.stringContaining('--move src/views/card='),
        answer: { moves: { 'src/views/card': expect.any(String) } },
      },
    ])
    expect((await client.tenant('acme')).draft).toBe(1)

    const misspelt = { kind: 'upgrade', moves: { 'src/views/card': 'src/views/tyle' } }
    expect((await refusal(client.createJob(misspelt))).message).toMatch(/no module "src\/views\/tyle"/)
    expect((await cli(server, 'upgrade', '--move', 'src/views/card=src/views/tile')).code).toBe(0)
    expect(await page('acme', build)).toEqual(['Card', 'Acme', '$5'])
  })
})
