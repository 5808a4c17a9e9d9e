import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { openWorkbench, refusal } from './support/server.js'
import { CARD, edit, fork, one } from './support/shop.js'

describe.each(databases)('editing on $name', (kind) => {
  it('keeps a draft apart from what is published', async () => {
    const { client, page } = await openWorkbench(kind, { acme: fork('First') })
    const saved = await client.save('acme', { base: 1, files: fork('Second') })
    expect(saved).toMatchObject({ draft: 2, published: 1, unpublished: true })
    expect(await page('acme')).toEqual(['Card', 'First', '$5'])
    expect(await client.state('acme')).toMatchObject({
      draft: { files: fork('Second'), check: { modules: [{ module: 'src/views/card', status: 'fine' }] } },
      published: { revision: 1, files: fork('First') },
    })

    expect((await client.publish('acme', { revision: 2 })).tenant.unpublished).toBe(false)
    expect(await page('acme')).toEqual(['Card', 'Second', '$5'])
  })

  it('records every save, and discards and restores by adding revisions', async () => {
    const { client } = await openWorkbench(kind, { acme: fork('First') })
    const second = { ...fork('Zwölf 😀'), 'thème.css': 'a {}\r\n' }
    const before = Date.now()
    await client.save('acme', { base: 1, files: second, message: 'It\'s "); --' })
    expect(await client.discard('acme', { base: 2 })).toMatchObject({ draft: 3, unpublished: false })
    await client.restore('acme', { base: 3, revision: 2 })

    const first = await client.revisions('acme', { limit: 2 })
    const rest = await client.revisions('acme', { after: first.next })
    expect([...first.items, ...rest.items].map(({ cause }) => cause)).toEqual([
      'restore',
      'discard',
      'save',
      'save',
    ])
    expect(first.items[1].changes).toEqual([
      { file: CARD, change: 'changed' },
      { file: 'thème.css', change: 'removed' },
    ])
    const revision = await client.revision('acme', 2)
    expect(revision).toMatchObject({ author: 'Ada', message: 'It\'s "); --' })
    expect(revision.files).toEqual(second)
    expect(Date.parse(revision.time)).toBeGreaterThanOrEqual(before)
    expect((await client.revision('acme', 4)).files).toEqual(second)
  })

  it('answers a stale write with both sides of a merge, and a repeated save with success', async () => {
    const { client } = await openWorkbench(kind, { acme: fork('First') })
    await client.save('acme', { base: 1, files: fork('Theirs'), message: 'Mine first' })

    const stale = await refusal(client.save('acme', { base: 1, files: fork('Ours') }))
    expect(stale.status).toBe(409)
    expect(stale.conflict).toMatchObject({
      base: { revision: 1, files: fork('First') },
      current: { revision: 2, files: fork('Theirs'), author: 'Ada', message: 'Mine first' },
    })
    expect((await refusal(client.publish('acme', { revision: 1 }))).status).toBe(409)
    expect((await refusal(client.discard('acme', { base: 1 }))).status).toBe(409)
    expect((await refusal(client.restore('acme', { base: 1, revision: 0 }))).status).toBe(409)
    expect((await client.save('acme', { base: 1, files: fork('Theirs') })).draft).toBe(2)
  })

  it('saves a draft that does not compile, and refuses to publish it', async () => {
    const { client, save, page } = await openWorkbench(kind, { acme: fork('First') })
    await save('acme', edit(fork('Second'), 'price(5)', 'price(5'))
    expect((await client.state('acme')).draft.check.status).toBe('broken')
    const error = await refusal(client.publish('acme', { revision: 2 }))
    expect(error).toMatchObject({ status: 422, problems: [{ file: CARD, line: expect.any(Number) }] })

    const hidden = `${fork('Third')[CARD]}/*\n<<<<<<< a\n=======\n>>>>>>> b\n*/`
    expect((await save('acme', { [CARD]: hidden })).conflicts).toEqual([CARD])
    expect((await refusal(client.publish('acme', { revision: 3 }))).status).toBe(422)
    expect((await page('acme'))[1]).toBe('First')
  })

  it('never runs the code that it publishes', async () => {
    const { ship, script } = await openWorkbench(kind, { acme: {} })
    await ship('acme', { [CARD]: 'process.exit(9); for (;;);\nexport const footer = () => 1' })
    expect(await script('acme')).toContain('process.exit(9)')
  })

  it('takes drafts before any release, and says why it cannot publish them', async () => {
    const { client, upload } = await openWorkbench(kind)
    await client.createTenant({ id: 'acme' })
    await client.save('acme', { base: 0, files: fork('Early') })
    expect((await client.state('acme')).draft.check).toBeNull()
    expect((await refusal(client.publish('acme', { revision: 1 }))).message).toMatch(
      /No release has been uploaded/,
    )
    await upload(one)
    expect((await client.publish('acme', { revision: 1 })).releases).toEqual([
      { release: one.manifest.release, status: 'fine', serving: 1 },
    ])
  })

  it('pages and searches tenants, with wildcards taken as text', async () => {
    const { client } = await openWorkbench(kind)
    for (const [id, name] of Object.entries({ b: '100% Wool', a_1: 'Acme', Z: 'Zed' }))
      await client.createTenant({ id, name })
    const ids = async (query) => (await client.tenants(query)).items.map(({ id }) => id)
    expect(await ids()).toEqual(['Z', 'a_1', 'b'])
    expect(await ids({ after: 'Z', limit: 1 })).toEqual(['a_1'])
    expect(await ids({ search: '%' })).toEqual(['b'])
    expect(await ids({ search: 'ACME' })).toEqual(['a_1'])
    expect((await refusal(client.createTenant({ id: 'b' }))).status).toBe(409)
  })
})
