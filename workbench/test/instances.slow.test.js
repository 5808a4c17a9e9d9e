import { describe, expect, it } from 'vitest'
import { databases, postgres } from './support/databases.js'
import { all, createDatabase, drive, openWorkbench, spawnWorkbench } from './support/server.js'
import { fork, three, two } from './support/shop.js'

const eventually = (probe) => expect.poll(probe, { timeout: 20_000, interval: 20 })

describe.each(databases)('two instances on $name', (kind) => {
  it('start together, lose no edit, and show each other’s changes', async () => {
    const args = ['--database', await createDatabase(kind), '--rate-limit', '1000000']
    const children = await Promise.all([spawnWorkbench(args), spawnWorkbench(args)])
    const tokens = children.flatMap(({ token }) => token ?? [])
    expect(tokens).toHaveLength(1)
    const [first, second] = children.map(({ url }) => drive(url, tokens[0]))
    await first.seed({ acme: {} })

    let conflicts = 0
    async function editor({ client }, name) {
      let known = { revision: 0, files: {} }
      for (let done = 0; done < 5;) {
        const files = { ...known.files, [`${name}${done}.css`]: 'a {}' }
        try {
          known = { revision: (await client.save('acme', { base: known.revision, files })).draft, files }
          done++
        } catch (error) {
          if (!error.conflict) throw error
          known = error.conflict.current
          conflicts++
        }
      }
    }
    await Promise.all([editor(first, 'a'), editor(second, 'b'), editor(first, 'c'), editor(second, 'd')])
    const { draft } = await second.client.state('acme')
    expect([draft.revision, Object.keys(draft.files).length]).toEqual([20, 20])
    expect(conflicts).toBeGreaterThan(0)

    const footer = async () => (await second.page('acme'))[1]
    expect(await footer()).toBe('Thanks')
    await first.ship('acme', fork('Shared'))
    await eventually(footer).toBe('Shared')
    await first.client.setEnabled(false)
    await eventually(footer).toBe('Thanks')

    const started = await first.client.uploadRelease({ manifest: two.manifest })
    expect((await second.client.waitForJob(started)).counts).toEqual({ stale: 1 })
    expect(await Promise.all(children.map(({ stop }) => stop('SIGTERM')))).toEqual([
      [0, null],
      [0, null],
    ])
  })

  it('keep the edits and publishes that land while jobs run', async () => {
    const ids = Array.from({ length: 12 }, (_, at) => `t${at}`)
    const jobs = await openWorkbench(kind, Object.fromEntries(ids.map((id) => [id, fork(id)])))
    const { client } = await openWorkbench(kind, undefined, { database: jobs.database })

    let running = true
    let edits = 0
    async function keepEditing() {
      while (running) {
        const { revision, files } = (await client.state('t0')).draft
        try {
          const saved = await client.save('t0', {
            base: revision,
            files: { ...files, [`${edits}.css`]: 'a {}' },
          })
          edits++
          await client.publish('t0', { revision: saved.draft })
        } catch (error) {
          if (!['conflict', 'does_not_compile'].includes(error.code)) throw error
        }
      }
    }
    const editing = keepEditing()
    const uploads = await Promise.all([jobs.upload(two), jobs.upload(three)])
    const upgrade = await jobs.run({ kind: 'upgrade' })
    running = false
    await editing

    expect([...uploads, upgrade].map(({ status }) => status)).toEqual(['done', 'done', 'done'])
    const { release } = await client.me()
    const { draft, tenant } = await client.state('t0')
    expect(Object.keys(draft.files).filter((file) => file.endsWith('.css'))).toHaveLength(edits)
    const report = await all((page) => client.report(release, page))
    expect(report.map(({ status }) => status)).toEqual(ids.map(() => 'fine'))
    expect(report[0].serving).toBe(tenant.published)
  })
})

it.runIf(databases.includes(postgres))('carries on when PostgreSQL drops its connections', async () => {
  const { database, client, ship, page } = await openWorkbench(postgres, { acme: fork('Before') })
  const ours = `application_name = current_setting('application_name') and pid <> pg_backend_pid()`
  const dropped = await postgres.query(
    database,
    `select pg_terminate_backend(pid) from pg_stat_activity where ${ours}`,
  )
  expect(dropped.length).toBeGreaterThan(1)
  await eventually(async () => (await client.setEnabled(true)).enabled).toBe(true)
  await ship('acme', fork('After'))
  expect((await page('acme'))[1]).toBe('After')
})
