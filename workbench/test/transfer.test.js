import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { scratchFolder } from '../../test/support/project.js'
import { startWorkbench } from '../dist/index.js'
import { databases } from './support/databases.js'
import { cli, createDatabase, drive, openWorkbench } from './support/server.js'
import { fork, two } from './support/shop.js'

const transfer = (command, file, database) => cli({}, command, file, '--database', database)

async function everything({ client, script }) {
  const { revisions, publications, state, jobs, tokens, releases, report } = client
  const lists = [revisions('acme'), publications('acme'), state('acme'), jobs(), releases()]
  const admin = (await tokens()).items.find(({ name }) => name === 'admin')
  return [
    admin,
    ...(await Promise.all([...lists, report(two.manifest.release), script('acme'), script('acme', two)])),
  ]
}

describe.each(databases)('export and import on $name', (kind) => {
  const other = databases.find((each) => each !== kind) ?? kind

  it(`moves everything to ${other.name}, where history can still be rolled back`, async () => {
    const source = await openWorkbench(kind, { acme: fork('Zwölf 😀 \u2028') })
    await source.upload(two)
    const job = await source.run({ kind: 'upgrade' })
    // More rows than one page of the export holds.
    await source.client.createTenant({ id: 'big' })
    const many = Object.fromEntries(
      Array.from({ length: 120 }, (_, at) => [`${at}.css`, `a { order: ${at} }`]),
    )
    await source.save('big', many)

    const file = join(scratchFolder(), 'all.ndjson')
    const database = await createDatabase(other)
    expect((await transfer('export', file, source.database)).code).toBe(0)
    const text = readFileSync(file, 'utf8')

    writeFileSync(file, text.slice(0, text.lastIndexOf('{"rows"')))
    expect((await transfer('import', file, database)).stderr).toMatch(/cut short/)
    writeFileSync(file, text.replace('Zwölf', 'Elf'))
    expect((await transfer('import', file, database)).stderr).toMatch(/checksum/)
    writeFileSync(file, text.replaceAll('\n', '\r\n'))
    expect(await transfer('import', file, database)).toMatchObject({ code: 0 })
    expect((await transfer('import', file, database)).stderr).toMatch(/already has tenants/)

    const target = drive((await openWorkbench(other, undefined, { database })).url, source.token)
    expect(await everything(target)).toEqual(await everything(source))
    expect((await target.client.revision('big', 1)).files).toEqual(many)
    await target.run({ kind: 'undo', job: job.id })
    expect(await target.page('acme', two)).toEqual(['Card', 'Zwölf 😀 \u2028', '$5'])
  })

  it('refuses a database that a newer workbench has migrated', async () => {
    const { database, workbench } = await openWorkbench(kind)
    await workbench.close()
    await kind.query(
      database,
      `insert into workbench_migrations values ('999-future', '2999-01-01T00:00:00Z')`,
    )
    const message = await startWorkbench({ database, port: 0 }).catch((error) => error.message)
    expect(message).toMatch(/newer workbench/)
    expect(message).not.toContain('@')
  })
})
