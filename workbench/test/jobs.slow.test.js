import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { openWorkbench, refusal } from './support/server.js'
import { CARD, edit, fork, one, three, two } from './support/shop.js'

const outcomes = ({ items }) => Object.fromEntries(items.map(({ tenant, outcome }) => [tenant, outcome]))
const draftOf = async (client, id) => (await client.state(id)).draft.files

/** Sends the changes of a migration, as the command line does. */
async function migrate({ client, finish }, change, { before, ...request } = {}) {
  const job = await client.createJob({ kind: 'migrate', ...request })
  const changes = (await client.sources()).items.map(({ tenant, draft, published }) => ({
    tenant,
    base: { draft: draft.revision, published: published.revision },
    draft: change(draft.files, tenant),
    published: change(published.files ?? draft.files, tenant),
  }))
  await client.addChanges(job.id, changes)
  await before?.()
  return finish(client.startJob(job.id))
}

describe.each(databases)('fleet jobs on $name', (kind) => {
  it('merges a release into every fork, and leaves conflicts in drafts', async () => {
    const { client, upload, save, run, page } = await openWorkbench(kind, {
      clean: fork('Clean'),
      clash: edit(fork('Clash'), "'Card'", "'Our card'"),
      damaged: fork('Damaged'),
      plain: {},
      working: fork('Live'),
    })
    await save('working', fork('Not yet'))
    await save('damaged', { ...fork('Damaged'), '.forks/src/views/card.json': '{' })
    await upload(two)

    const dry = await run({ kind: 'upgrade', dryRun: true })
    expect(dry.items.find(({ tenant }) => tenant === 'clean').diffs).toEqual([
      { of: 'both', file: CARD, patch: expect.stringContaining("+export const title = () => 'New card'") },
    ])
    expect((await client.tenant('clean')).draft).toBe(1)

    const job = await run({ kind: 'upgrade' })
    expect(outcomes(job)).toEqual({
      clean: 'changed',
      clash: 'conflict',
      damaged: 'conflict',
      working: 'changed',
    })
    expect(job).toMatchObject({ status: 'done', counts: dry.counts, progress: { done: 5, total: 5 } })
    expect(await page('clean', two)).toEqual(['New card', 'Clean', '$5'])
    expect(await page('clean', one)).toEqual(['Card', 'Clean', '$5'])
    expect(await page('working', two)).toEqual(['New card', 'Live', '$5'])
    expect(await draftOf(client, 'working')).toEqual(fork('Not yet', two))
    expect(await page('clash', two)).toEqual(['Our card', 'Clash', '$5'])
    expect((await client.tenants({ conflicts: true })).items).toMatchObject([
      { id: 'clash', conflicts: [CARD] },
    ])
    expect((await client.report(two.manifest.release)).counts).toEqual({ fine: 4, stale: 1, broken: 0 })
    expect((await run({ kind: 'upgrade' })).counts.changed).toBeUndefined()
  })

  it('undoes a job, and undoes the undo', async () => {
    const { client, upload, run, page, script } = await openWorkbench(kind, { acme: fork('Acme') })
    await upload(three)
    const job = await run({ kind: 'upgrade' })
    const upgraded = await script('acme', three)
    expect(await page('acme', three)).toEqual(['New card', 'Acme', '$5'])

    const undo = await run({ kind: 'undo', job: job.id })
    expect(await script('acme', three)).toBe('')
    expect(await draftOf(client, 'acme')).toEqual(fork('Acme'))
    expect((await client.report(three.manifest.release)).counts.broken).toBe(1)

    await run({ kind: 'undo', job: undo.id })
    expect(await script('acme', three)).toBe(upgraded)
    expect(await client.tenant('acme')).toMatchObject({ draft: 4, published: 2, unpublished: false })
  })

  it('will not undo over later edits unless it is forced', async () => {
    const server = await openWorkbench(kind, { acme: fork('Old'), globex: fork('Old') })
    const { client, run, save, page } = server
    const { id } = await migrate(server, (files) => edit(files, 'Old', 'New'))
    await save('acme', fork('Later'))

    const refused = await run({ kind: 'undo', job: id })
    expect([refused.status, outcomes(refused)]).toEqual(['failed', { acme: 'blocked', globex: 'changed' }])
    expect((await page('globex'))[1]).toBe('New')
    expect((await refusal(client.createJob({ kind: 'undo', job: refused.id }))).status).toBe(409)

    expect(outcomes(await run({ kind: 'undo', job: id, tenants: ['globex'] }))).toEqual({ globex: 'changed' })
    expect(outcomes(await run({ kind: 'undo', job: id, force: true }))).toEqual({ acme: 'changed' })
    expect((await page('acme'))[1]).toBe('Old')
    expect((await client.revision('acme', 3)).files).toEqual(fork('Later'))
  })

  it('applies none of a migration that breaks one tenant, or that an edit overtakes', async () => {
    const server = await openWorkbench(kind, { acme: fork('Old'), globex: fork('Old') })
    const { client, save, page } = server
    const breaking = await migrate(server, (files, tenant) =>
      edit(files, 'Old', tenant === 'acme' ? 'New' : "'"),
    )
    expect(breaking).toMatchObject({ status: 'failed', counts: { changed: 1, blocked: 1 } })
    expect(breaking.items[1].problems[0]).toMatchObject({ file: CARD, line: 7 })

    const before = () => save('globex', fork('Meanwhile'))
    const overtaken = await migrate(server, (files) => edit(files, 'Old', 'New'), { before })
    expect(outcomes(overtaken)).toEqual({ acme: 'changed', globex: 'blocked' })
    expect((await page('acme'))[1]).toBe('Old')
    expect((await client.tenant('acme')).draft).toBe(1)
    expect(await draftOf(client, 'globex')).toEqual(fork('Meanwhile'))
    expect((await refusal(client.startJob(overtaken.id))).status).toBe(409)
  })

  it('does not let a tenant that was already broken hold up a migration', async () => {
    const server = await openWorkbench(kind, { acme: fork('Old'), globex: fork('Old') })
    await server.upload(three)
    const mend = (files, tenant) => edit(files, tenant === 'acme' ? /\bprice\b(?!\.js)/g : 'Old', 'money')
    expect(outcomes(await migrate(server, mend))).toEqual({ acme: 'changed', globex: 'conflict' })
    expect(await server.page('acme', three)).toEqual(['Card', 'Old', '$5'])
  })

  it('rolls one tenant, or everyone, back to a point in time', async () => {
    const { client, ship, save, run, page } = await openWorkbench(kind, { acme: {}, globex: {}, late: {} })
    const footers = () => Promise.all(['acme', 'globex', 'late'].map(async (id) => (await page(id))[1]))
    await ship('acme', fork('A1'))
    const to = await ship('globex', fork('G1'))
    for (const id of ['acme', 'globex', 'late']) await ship(id, fork('Bad'))
    await save('acme', fork('Unfinished'))

    const dry = await run({ kind: 'rollback', to, dryRun: true })
    expect(dry.items.map(({ diffs }) => diffs.map(({ of }) => of))).toEqual([
      ['published', 'draft'],
      ['both'],
      ['published', 'draft'],
    ])
    expect(await footers()).toEqual(['Bad', 'Bad', 'Bad'])

    await run({ kind: 'rollback', to, tenants: ['acme'], keepDrafts: true })
    expect(await footers()).toEqual(['A1', 'Bad', 'Bad'])
    expect(await draftOf(client, 'acme')).toEqual(fork('Unfinished'))

    const everyone = await run({ kind: 'rollback', to })
    expect(await footers()).toEqual(['A1', 'G1', 'Thanks'])
    expect(await client.tenant('late')).toMatchObject({ published: null, unpublished: false })
    expect(await draftOf(client, 'acme')).toEqual(fork('A1'))
    await run({ kind: 'undo', job: everyone.id })
    expect(await footers()).toEqual(['A1', 'Bad', 'Bad'])
  })

  it('compiles the old sources for a release that came after that point', async () => {
    const { ship, upload, run, page } = await openWorkbench(kind, { acme: {} })
    const to = await ship('acme', fork('Good'))
    await ship('acme', fork('Bad'))
    await upload(two)
    await upload(three)
    await ship('acme', fork('Worse', three))
    const job = await run({ kind: 'rollback', to })
    const footers = await Promise.all([one, two, three].map(async (build) => (await page('acme', build))[1]))
    expect(footers).toEqual(['Good', 'Good', 'Thanks'])
    expect(job.items[0].problems[0].message).toContain(`Broken on release ${three.manifest.release}`)
  })

  it('refuses a job that cannot work', async () => {
    const { client, run } = await openWorkbench(kind, { acme: {} })
    const why = async (request) => (await refusal(client.createJob(request))).message
    const dry = await run({ kind: 'upgrade', dryRun: true })
    expect(await why({ kind: 'undo', job: dry.id })).toMatch(/dry run/)
    expect(await why({ kind: 'undo', job: 1 })).toMatch(/uploaded a release/)
    expect(await why({ kind: 'upgrade', tenants: ['acme', 'acne'] })).toMatch(/no tenant "acne"/)
    expect(await why({ kind: 'upgrade', tenants: [] })).toMatch(/body\.tenants/)
    expect(await why({ kind: 'rollback', to: '2020-01-01T10:00:00' })).toMatch(/with its zone/)
    expect(await why({ kind: 'rollback', to: '2999-01-01T10:00:00Z' })).toMatch(/in the future/)
  })
})
