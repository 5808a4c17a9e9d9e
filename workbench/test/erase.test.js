import { existsSync, readFileSync } from 'node:fs'
import pg from 'pg'
import { describe, expect, it } from 'vitest'
import { databases, postgres, sqlite } from './support/databases.js'
import { dataUrl, noisyPng } from './support/images.js'
import { cli, drive, openWorkbench, refusal } from './support/server.js'
import { CARD, fork, one, three, two } from './support/shop.js'
import { reportLoads, reportsUrl } from './support/visitors.js'

const poll = (read) => expect.poll(read, { timeout: 30_000 })

async function everyRow(kind, database) {
  const names =
    kind === sqlite
      ? "select name from sqlite_master where type = 'table'"
      : 'select tablename as name from pg_tables where schemaname = current_schema()'
  const tables = await kind.query(database, names)
  return JSON.stringify(
    await Promise.all(tables.map(({ name }) => kind.query(database, `select * from ${name}`))),
  )
}

describe.each(databases)('deleting on $name', (kind) => {
  it('erases all of a tenant, and nothing that another shares with it', async () => {
    const shared = {
      ...fork('Shared'),
      'a.css': 'a { background: url(./a.png) }',
      'a.png': dataUrl(noisyPng(80)),
    }
    const server = await openWorkbench(kind, { doomed: shared, globex: shared })
    const { url, client, ship, save, run, script, finish, database } = server
    const own = dataUrl(noisyPng(80, 'own'))
    await ship('doomed', { ...shared, ...fork('Confidential 1'), 'a.png': own })
    await save('doomed', fork('Confidential 2'))
    await client.askForReview('doomed', { revision: 3, message: 'Confidential 3' })
    await client.publish('doomed', { revision: 3, percent: 5 })
    await client.createLink('doomed', { revision: 3, page: 'https://doomed.example.com/' })
    await run({ kind: 'rollback', to: '2001-01-01T00:00:00Z', dryRun: true })
    const { id } = await client.createJob({ kind: 'migrate', dryRun: true })
    await client.addChanges(id, [
      { tenant: 'doomed', base: { draft: 3, published: 2 }, draft: fork('Confidential 4') },
    ])
    await finish(client.startJob(id))
    await reportLoads(reportsUrl(url, 'doomed'), 2, 1, 1, { message: 'Confidential 5', frames: [] })
    await poll(async () => (await client.health('doomed')).failing).toBe(true)
    const { secret } = await client.createToken({ name: 'Sam', tenant: 'doomed' })
    const kept = await script('globex')
    await script('doomed')

    expect(await cli(server, 'tenant', 'delete', 'doomed')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--yes'),
    })
    expect(await everyRow(kind, database)).toMatch(/Confidential 4/)
    await client.deleteTenant('doomed')

    const rows = await everyRow(kind, database)
    expect([/Confidential|doomed/.exec(rows)?.[0], rows.includes(own)]).toEqual([undefined, false])
    for (const file of kind === sqlite ? [database, `${database}-wal`].filter(existsSync) : [])
      expect(readFileSync(file).includes('Confidential')).toBe(false)
    await expect(script('doomed')).rejects.toThrow(/no tenant/)
    expect((await refusal(drive(url, secret).client.me())).status).toBe(401)
    expect((await refusal(client.deleteTenant('doomed'))).status).toBe(404)

    expect(await script('globex')).toBe(kept)
    expect((await client.revision('globex', 1)).files).toEqual(shared)
    expect((await fetch(`${url}/scripts/globex/${/assets\/a[\w.-]+/.exec(kept)[0]}`)).status).toBe(200)
    expect(await client.createTenant({ id: 'doomed' })).toMatchObject({ draft: 0, published: null })
  })

  it("still goes back to before a tenant's first save, after a prune or a deletion", async () => {
    const { client, ship, save, run, page } = await openWorkbench(kind, {
      acme: fork('Good'),
      leaver: fork('Bye'),
    })
    const to = (await client.publications('leaver')).items[0].time
    for (const [id, tidy] of [
      ['first', () => client.pruneReleases({ keep: 10 })],
      ['second', () => client.deleteTenant('leaver')],
    ]) {
      await client.createTenant({ id })
      await ship(id, fork('New'))
      await ship('acme', fork('Bad'))
      await tidy()
      expect((await run({ kind: 'rollback', to, dryRun: true })).counts).toEqual({ changed: 2 })
      expect(await run({ kind: 'rollback', to })).toMatchObject({ status: 'done', counts: { changed: 2 } })
      expect([(await page('acme'))[1], (await page(id))[1]]).toEqual(['Good', 'Thanks'])
      await client.deleteTenant(id)
    }
    await client.createTenant({ id: 'fresh' })
    await save('fresh', fork('Draft'))
    await client.pruneReleases({ keep: 10 })
    expect(await client.discard('fresh', { base: 1 })).toMatchObject({ draft: 2, unpublished: false })
  })

  it('prunes old releases but those in use, after a dry run, and still knows what is stale', async () => {
    // With no fork record, only the release that it was written for tells that it is stale.
    const { url, client, upload, script, ship, run, page, database, workbench } = await openWorkbench(kind, {
      acme: { [CARD]: "export const footer = () => 'Mine'" },
    })
    const start = (await client.publications('acme')).items[0].time
    await upload(two)
    await upload(three)
    await reportLoads(reportsUrl(url, 'acme', one), 1, 1)
    await reportLoads(reportsUrl(url, 'acme', two), 1, 10)
    await poll(async () => (await client.health('acme')).publications[0]?.reports).toBe(11)
    const ids = (releases) => releases.map(({ id }) => id)

    const plan = await client.pruneReleases({ keep: 1, dryRun: true })
    expect([ids(plan.releases), ids(plan.inUse)]).toEqual([[one.manifest.release], [two.manifest.release]])
    expect(plan.reports).toEqual({ [one.manifest.release]: 1, [two.manifest.release]: 10 })
    expect((await client.pruneReleases({ keep: 1, force: true, dryRun: true })).releases).toHaveLength(2)
    expect(await script('acme')).toContain('Mine')
    expect(await client.pruneReleases({ keep: 1 })).toEqual(plan)
    await expect(script('acme')).rejects.toThrow(/was pruned/)
    expect(
      await kind.query(database, "select hash from blobs where text like '%overridesLoad%'"),
    ).toHaveLength(2)
    expect((await refusal(client.pruneReleases({ keep: 0 }))).status).toBe(400)

    await ship('acme', fork('Newer', three))
    await run({ kind: 'rollback', to: start })
    expect((await page('acme', three))[1]).toBe('Mine')
    await workbench.close()
    const again = await openWorkbench(kind, undefined, { database })
    expect((await again.client.state('acme')).published.check.status).toBe('stale')
  })
})

it.skipIf(!databases.includes(postgres))(
  "deletes a tenant whose reports are being written, and keeps the others'",
  async () => {
    const { url, client, database } = await openWorkbench(postgres, { doomed: {}, other: {} })
    const waiting = async () => {
      const ours = "application_name = current_setting('application_name') and wait_event_type = 'Lock'"
      return (await postgres.query(database, `select 1 from pg_stat_activity where ${ours}`)).length
    }
    // The batch has written its counts, and waits at its last table, as the deletion begins.
    const holder = new pg.Client(database)
    await holder.connect()
    await holder.query('begin; lock table health_errors in share mode')
    await Promise.all(['doomed', 'other'].map((id) => reportLoads(reportsUrl(url, id), 0, 1, 1)))
    await poll(waiting).toBe(1)
    const deleting = client.deleteTenant('doomed')
    await poll(waiting).toBe(2)
    await holder.end()
    expect((await deleting).id).toBe('doomed')
    await poll(async () => (await client.health('other')).publications[0]?.reports).toBe(1)
  },
)
