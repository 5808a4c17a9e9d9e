import { createHash } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { drive, openWorkbench, refusal } from './support/server.js'
import { CARD, edit, fork, one, three, two } from './support/shop.js'
import { VISITORS, renderFor, revisionFor, visitorsOn } from './support/visitors.js'

/** "Stable" is revision 1, and "Next" is revision 2, at 50%. */
async function openRollout(kind, next = fork('Next')) {
  const server = await openWorkbench(kind, { acme: fork('Stable') })
  await server.save('acme', next)
  await server.client.publish('acme', { revision: 2, percent: 50 })
  const [chosen] = visitorsOn(await server.script('acme'), 2)
  const shown = async (visitor, build) => renderFor(await server.script('acme', build), visitor, build)
  const last = async () => (await server.client.rollouts('acme')).items[0]
  return { ...server, chosen, shown, last }
}

describe.each(databases)('rollouts on $name', (kind) => {
  it('gives a share of visitors the new version, keeps them on it as it is raised, and finishes', async () => {
    const { url, client, script, save, chosen, shown, last } = await openRollout(kind)
    const atHalf = await script('acme')
    const half = visitorsOn(atHalf, 2)
    // Each rollout has its own salt. These bounds are over five standard deviations wide.
    expect(Math.abs(half.length - VISITORS.length / 2)).toBeLessThan(40)
    expect((await shown(chosen))[1]).toBe('Next')
    expect((await shown(VISITORS.find((visitor) => !half.includes(visitor))))[1]).toBe('Stable')
    expect((await shown(undefined))[1]).toBe('Stable')
    expect(await client.state('acme')).toMatchObject({ tenant: { published: 1 }, rollout: { percent: 50 } })
    expect((await client.tenants()).items[0].rollout).toBe(50)

    const address = `${url}/scripts/acme/${one.manifest.release}.json`
    const pointer = await (await fetch(address)).json()
    expect(pointer.integrity).toBe(`sha384-${createHash('sha384').update(atHalf).digest('base64')}`)

    await save('acme', fork('Later'))
    await client.publish('acme', { revision: 2, percent: 99 })
    const raised = visitorsOn(await script('acme'), 2)
    expect(raised).toEqual(expect.arrayContaining(half))
    expect(raised.length).toBeGreaterThan(180)
    expect(revisionFor(await script('acme'), undefined)).toBe(1)

    await client.publish('acme', { revision: 2 })
    expect((await shown(undefined))[1]).toBe('Next')
    expect(await script('acme')).not.toContain('Stable')
    expect(await last()).toMatchObject({ status: 'finished', revision: 2 })
    expect(await client.state('acme')).toMatchObject({ tenant: { published: 2, draft: 3 }, rollout: null })
    expect(await (await fetch(new URL(pointer.url, address))).text()).toBe(atHalf)
  })

  it('ends by an abort, another publish or a rollback, and follows the switch', async () => {
    const { client, script, ship, run, chosen, shown, last } = await openRollout(kind)
    await client.updateTenant('acme', { enabled: false })
    expect((await shown(chosen))[1]).toBe('Thanks')
    await client.updateTenant('acme', { enabled: true })

    await run({ kind: 'rollback', to: (await last()).started })
    expect((await shown(chosen))[1]).toBe('Next')
    await run({ kind: 'rollback', to: (await client.revision('acme', 2)).time })
    expect(await last()).toMatchObject({
      status: 'aborted',
      reason: 'A rollback ended it. Ada ran it, as job 3.',
    })
    expect(await script('acme')).not.toContain('Next')

    await client.publish('acme', { revision: 2, percent: 10 })
    expect(await client.abortRollout('acme')).toMatchObject({ status: 'aborted', reason: 'Ada aborted it.' })
    expect(await script('acme')).not.toContain('Next')
    expect((await refusal(client.abortRollout('acme'))).status).toBe(409)

    await client.publish('acme', { revision: 2, percent: 10 })
    await ship('acme', fork('Urgent'))
    expect((await last()).reason).toMatch(/published revision 3 in its place/)
    expect(visitorsOn(await script('acme'), 3)).toEqual(VISITORS)
    expect((await refusal(client.publish('acme', { revision: 3, percent: 5 }))).message).toMatch(
      /to everyone already/,
    )
    for (const percent of [0, 101, 0.5])
      expect((await refusal(client.publish('acme', { revision: 3, percent }))).status).toBe(400)
  })

  it('carries on over new releases and a merge, with the same visitors', async () => {
    const { client, upload, run, script, chosen, shown, last } = await openRollout(kind)
    const half = visitorsOn(await script('acme'), 2)
    await upload(two)
    expect(await shown(chosen, two)).toEqual(['Card', 'Next', '$5'])

    await run({ kind: 'upgrade' })
    const { revision } = await last()
    expect(visitorsOn(await script('acme', two), revision)).toEqual(half)
    expect(await shown(chosen, two)).toEqual(['New card', 'Next', '$5'])
    expect(await shown(undefined, two)).toEqual(['New card', 'Stable', '$5'])
    expect(await shown(chosen, one)).toEqual(['Card', 'Next', '$5'])

    const { items } = await upload(three)
    expect(JSON.stringify(items)).toMatch(/rollout of revision \d is broken on this release/)
    expect((await shown(chosen, three))[1]).toBe('Thanks')

    await client.publish('acme', { revision })
    expect([await shown(undefined, one), await shown(undefined, two)]).toEqual([
      ['Card', 'Next', '$5'],
      ['New card', 'Next', '$5'],
    ])
  })

  it('takes a migration with the draft, and ends where a migration cannot reach it', async () => {
    const { client, save, finish, chosen, shown, last } = await openRollout(kind)
    async function migrate(from, to) {
      const { draft, published } = await client.state('acme')
      const { id } = await client.createJob({ kind: 'migrate' })
      const base = { draft: draft.revision, published: published.revision }
      await client.addChanges(id, [
        {
          tenant: 'acme',
          base,
          draft: edit(draft.files, from, to),
          published: edit(published.files, from, to),
        },
      ])
      return finish(client.startJob(id))
    }
    await migrate('price(5)', 'price(6)')
    expect([await shown(chosen), await shown(undefined)]).toEqual([
      ['Card', 'Next', '$6'],
      ['Card', 'Stable', '$6'],
    ])

    await save('acme', fork('Later'))
    const { items } = await migrate("'Card'", "'Tile'")
    expect(items[0].problems[0].message).toMatch(/rollout of revision \d ends/)
    expect((await last()).status).toBe('aborted')
    expect(await shown(chosen)).toEqual(['Tile', 'Stable', '$6'])
  })
})

describe.each(databases)('reviews and links on $name', (kind) => {
  it('publishes the revision that was reviewed, and one that threw only when told to', async () => {
    const { url, client, page, ship } = await openWorkbench(kind, { acme: fork('Stable') })
    const holder = async (role) =>
      drive(url, (await client.createToken({ name: role, tenant: 'acme', role })).secret)
    const [editor, publisher] = [await holder('editor'), await holder('publisher')]
    const ask = (revision, rest) => editor.client.askForReview('acme', { revision, ...rest })
    expect((await refusal(ask(1))).message).toMatch(/nothing to review/)

    await editor.save('acme', fork('Asked'))
    expect((await refusal(editor.client.publish('acme', { revision: 2 }))).message).toMatch(
      /Ask for a review/,
    )
    await publisher.client.closeReview('acme', (await ask(2)).id, { reply: 'Too loud' })
    expect((await editor.client.state('acme')).review).toMatchObject({
      status: 'declined',
      reply: 'Too loud',
    })

    await ask(2, { message: 'Again', threw: 'TypeError: no' })
    expect((await client.tenants()).items[0].review).toBe(2)
    await editor.save('acme', fork('Slipped in'))
    expect((await refusal(publisher.client.publish('acme', { revision: 2 }))).message).toMatch(
      /threw .* TypeError: no/,
    )
    await publisher.client.publish('acme', { revision: 2, anyway: true })
    expect((await page('acme'))[1]).toBe('Asked')

    await editor.client.closeReview('acme', (await ask(3)).id)
    await ask(3)
    await ship('acme', fork('Urgent'))
    expect((await refusal(publisher.client.publish('acme', { revision: 3 }))).status).toBe(409)
    expect((await client.reviews('acme')).items.map(({ status }) => status)).toEqual([
      'outdated',
      'withdrawn',
      'published',
      'declined',
    ])
  })

  it("gives a link one revision's script, on its tenant's site, until it expires or is revoked", async () => {
    const previewUrl = 'https://{tenant}.example.com/'
    const { url, client, save, database } = await openWorkbench(
      kind,
      { acme: {}, globex: {} },
      { previewUrl },
    )
    const editor = drive(
      url,
      (await client.createToken({ name: 'Eve', tenant: 'acme', role: 'editor' })).secret,
    ).client
    const open = async ({ secret }) =>
      (await fetch(`${url}/shared`, { headers: { authorization: `Bearer ${secret}` } })).json()
    await save('acme', fork('Shared'))
    const [first, second] = [
      await editor.createLink('acme', { revision: 1 }),
      await editor.createLink('acme', { revision: 1 }),
    ]
    await save('acme', fork('Private'))

    const shared = await open(first)
    expect(shared).toMatchObject({ revision: 1, page: 'https://acme.example.com/' })
    expect((await renderFor(shared.script))[1]).toBe('Shared')
    expect(
      JSON.stringify([await editor.links('acme'), await kind.query(database, 'select * from links')]),
    ).not.toContain(first.secret)

    const refused = async (rest) =>
      (await refusal(editor.createLink('acme', { revision: 1, ...rest }))).status
    expect(await refused({ page: 'https://globex.example.com/' })).toBe(403)
    expect(await refused({ page: 'javascript:alert(1)' })).toBe(400)
    expect(await refused({ expires: '2999-01-01T00:00:00Z' })).toBe(400)
    expect(await refused({ revision: 9 })).toBe(404)
    expect((await refusal(client.revokeLink('globex', first.id))).status).toBe(404)

    await editor.revokeLink('acme', first.id)
    expect((await open(first)).error.message).toMatch(/revoked/)
    expect((await open(second)).revision).toBe(1)
    await kind.query(database, `update links set expires = ${Date.now() - 1}`)
    expect((await open(second)).error.message).toMatch(/expired/)
  })

  it("sets a first fork against its original in a rollback's dry run", async () => {
    const { run } = await openWorkbench(kind, { acme: fork('Cheers') })
    const { items } = await run({ kind: 'rollback', to: '2001-01-01T00:00:00Z', dryRun: true })
    const [{ file, patch }] = items[0].diffs
    expect([file, patch.match(/^[+-](?![+-]).*/gm)]).toEqual([
      CARD,
      ["-export const footer = () => 'Cheers'", "+export const footer = () => 'Thanks'"],
    ])
  })
})
