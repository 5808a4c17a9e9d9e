import { setTimeout as pause } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { sqlite } from './support/databases.js'
import { createDatabase, drive, openWorkbench, spawnWorkbench } from './support/server.js'
import { fork, two } from './support/shop.js'

it.skipIf(process.platform === 'win32')(
  'blames no tenant for the time that its machine stood still',
  async () => {
    const tenants = Object.fromEntries(
      Array.from({ length: 12 }, (_, at) => [`t${at}`, fork(`Footer ${at}`)]),
    )
    const { workbench, database, token } = await openWorkbench(sqlite, tenants)
    await workbench.close()
    const { url, pid } = await spawnWorkbench(['--database', database, '--compile-timeout', '2'])
    const { client, finish } = drive(url, token)

    const job = await client.uploadRelease({ manifest: two.manifest })
    await pause(100)
    process.kill(pid, 'SIGSTOP')
    const during = await sqlite.query(database, `select status from jobs where id = ${job.id}`)
    await pause(6500)
    process.kill(pid, 'SIGCONT')
    expect(during).toEqual([{ status: 'running' }])
    expect((await finish(job)).counts).toEqual({ stale: 12 })
  },
)

it('compiles a tenant that is stored as broken again at the next upload', async () => {
  const database = await createDatabase(sqlite)
  const { upload, page } = await openWorkbench(sqlite, { acme: fork('Mine') }, { database })
  await upload(two)
  const verdict = "status = 'broken', serving = null, script = null"
  await sqlite.query(database, `update builds set ${verdict} where release = '${two.manifest.release}'`)
  expect((await upload(two)).counts).toEqual({ stale: 1 })
  expect((await page('acme', two))[1]).toBe('Mine')
})
