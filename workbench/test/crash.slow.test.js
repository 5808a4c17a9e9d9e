import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { all, createDatabase, drive, openWorkbench, spawnWorkbench } from './support/server.js'
import { fork, two } from './support/shop.js'

const eventually = (probe) => expect.poll(probe, { timeout: 60_000, interval: 20 })

async function spawnSeeded(kind, tenants) {
  const database = await createDatabase(kind)
  const child = await spawnWorkbench(['--database', database, '--rate-limit', '1000000'])
  const server = drive(child.url, child.token)
  await server.seed(tenants)
  return { ...server, database, kill: () => child.stop('SIGKILL') }
}

/** Kills the server when `act` has written its revisions and publications, but not yet its scripts. */
async function killInside(kind, { database, url, kill }, act) {
  const stall = await kind.stallBuilds(database, url)
  const acting = act().catch((error) => error)
  await eventually(stall.reached).toBe(true)
  await kill()
  await stall.end()
  expect((await acting).code).toBe('unavailable')
  return openWorkbench(kind, undefined, { database })
}

describe.each(databases)('SIGKILL on $name', (kind) => {
  it('loses no acknowledged save or publish', async () => {
    const ids = ['a', 'b', 'c', 'd']
    const { client, database, kill } = await spawnSeeded(kind, Object.fromEntries(ids.map((id) => [id, {}])))
    const acknowledged = Object.fromEntries(ids.map((id) => [id, { saved: 0, published: 0 }]))
    const editors = ids.map(async (id) => {
      for (let revision = 1; ; revision++) {
        await client.save(id, { base: revision - 1, files: fork(`${id}${revision}`) })
        acknowledged[id].saved = revision
        await client.publish(id, { revision })
        acknowledged[id].published = revision
      }
    })
    const ended = Promise.allSettled(editors)
    await eventually(() => ids.every((id) => acknowledged[id].published >= 5)).toBe(true)
    await kill()
    expect((await ended).map(({ reason }) => reason.code)).toEqual(ids.map(() => 'unavailable'))

    const after = await openWorkbench(kind, undefined, { database })
    expect(after.workbench.firstToken).toBeUndefined()
    for (const id of ids) {
      const { draft, published } = await after.client.tenant(id)
      expect(draft).toBeGreaterThanOrEqual(acknowledged[id].saved)
      expect(published).toBeGreaterThanOrEqual(acknowledged[id].published)
      expect((await after.page(id))[1]).toBe(`${id}${published}`)
      for (let revision = 1; revision <= draft; revision++)
        expect((await after.client.revision(id, revision)).files).toEqual(fork(`${id}${revision}`))
    }
  })

  it('leaves nothing of a publish that it cuts in half', async () => {
    const server = await spawnSeeded(kind, { acme: fork('Old') })
    await server.save('acme', fork('New'))
    const { client, page } = await killInside(kind, server, () =>
      server.client.publish('acme', { revision: 2 }),
    )
    expect(await client.tenant('acme')).toMatchObject({ draft: 2, published: 1 })
    expect((await client.publications('acme')).items).toHaveLength(1)
    expect((await page('acme'))[1]).toBe('Old')
    await client.publish('acme', { revision: 2 })
    expect((await page('acme'))[1]).toBe('New')
  })

  it('leaves nothing of a fleet job that it cuts in half', async () => {
    const ids = ['a', 'b', 'c']
    const server = await spawnSeeded(kind, Object.fromEntries(ids.map((id) => [id, fork(id)])))
    await server.upload(two)
    // The job's thread is started first, so that only the stall can silence the server.
    await server.run({ kind: 'upgrade', dryRun: true })
    const { client, page, run, database } = await killInside(kind, server, () =>
      server.run({ kind: 'upgrade' }),
    )
    const titles = () => Promise.all(ids.map(async (id) => (await page(id, two))[0]))
    expect(await all(client.tenants)).toMatchObject(ids.map(() => ({ draft: 1, published: 1 })))
    expect(await titles()).toEqual(['Card', 'Card', 'Card'])

    await kind.query(database, 'update jobs set heartbeat = heartbeat - 15000')
    expect((await client.jobs()).items[0]).toMatchObject({
      status: 'failed',
      error: expect.stringMatching(/stopped/),
    })
    expect((await run({ kind: 'upgrade' })).counts).toEqual({ changed: 3 })
    expect(await titles()).toEqual(['New card', 'New card', 'New card'])
  })
})
