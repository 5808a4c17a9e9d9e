import { existsSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { scratchFolder, writeFiles } from '../../test/support/project.js'
import { sqlite } from './support/databases.js'
import { cli, drive, openWorkbench, spawnWorkbench } from './support/server.js'
import { CARD, edit, fork, one, three, two } from './support/shop.js'

const manifestOf = (build) => join(build.folder, 'overrides.manifest.json')
const ok = (pattern) => ({ code: 0, stdout: expect.stringMatching(pattern) })
const failed = (pattern, code = 1) => ({ code, stderr: expect.stringMatching(pattern) })

async function open(tenants) {
  const cwd = scratchFolder()
  const server = await openWorkbench(sqlite, tenants)
  return { ...server, cwd, command: (...args) => cli({ ...server, cwd }, ...args) }
}

describe('the command line', () => {
  it('serves with no set-up, prints the first token once, and can replace a lost one', async () => {
    const cwd = scratchFolder()
    const first = await spawnWorkbench([], { cwd })
    expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:/)
    expect((await drive(first.url, first.token).client.me()).role).toBe('admin')
    expect(await cli({ cwd }, 'serve', '--port', new URL(first.url).port)).toMatchObject(
      failed(/has that port/),
    )
    await first.stop('SIGINT')
    expect(first.output.stderr).not.toContain(first.token)
    for (const line of first.output.stderr.trim().split('\n'))
      expect(JSON.parse(line)).toHaveProperty('level')
    if (process.platform !== 'win32') expect(statSync(join(cwd, 'workbench.db')).mode & 0o077).toBe(0)

    const second = await spawnWorkbench([], { cwd })
    expect(second.token).toBeUndefined()
    const { stdout } = await cli({ cwd }, 'token', 'create', 'Sam', '--admin', '--database', 'workbench.db')
    expect((await drive(second.url, stdout.trim()).client.me()).name).toBe('Sam')
  })

  it('pushes and pulls, and merges where both sides have changed', async () => {
    const { cwd, command, client, save, page } = await open({ acme: {} })
    const folder = join(cwd, 'my thème')
    const windows = Buffer.from(`\uFEFF${fork('Ünïcode')[CARD].replaceAll('\n', '\r\n')}`, 'utf16le')
    writeFiles(folder, { ...fork(''), [CARD]: windows, 'README.md': 'Notes', '.env': 'SECRET=1' })
    expect(await command('push', folder, '--tenant', 'acme', '--publish', '-m', 'Hi')).toMatchObject(
      ok(/\.js\n/),
    )
    expect(await client.revision('acme', 1)).toMatchObject({ message: 'Hi' })
    expect((await client.revision('acme', 1)).files).toEqual(fork('Ünïcode'))
    expect((await page('acme'))[1]).toBe('Ünïcode')

    await save('acme', { ...edit(fork('Ünïcode'), "'Card'", "'Theirs'"), 'extra.css': 'a {}' })
    writeFiles(folder, fork('Ours'))
    expect(await command('push', folder)).toMatchObject(failed(/Ada saved revision 2[^]*`pull`/))
    expect(await command('pull', folder)).toMatchObject(ok(/2 files changed/))
    rmSync(join(folder, 'extra.css'))
    expect(await command('push', folder)).toMatchObject(ok(/revision 3/))
    expect((await client.revision('acme', 3)).files).toEqual(edit(fork('Ours'), "'Card'", "'Theirs'"))

    await save('acme', fork('There'))
    writeFiles(folder, fork('Here'))
    expect(await command('pull', folder)).toMatchObject(failed(/card\.js:7: Both sides/))
    expect(readFileSync(join(folder, CARD), 'utf8')).toMatch(/<{7} this folder\n.*Here.*\n={7}\n.*There/)
    expect(existsSync(join(folder, 'README.md'))).toBe(true)
  })

  it("does not take another workbench's revision for the folder's base", async () => {
    const staging = await open({ acme: fork('Staging') })
    const production = await open({ acme: fork('Production') })
    const folder = join(staging.cwd, 'acme')
    await staging.command('pull', folder, '--tenant', 'acme')
    expect(await production.command('push', folder)).toMatchObject(failed(/does not have/))
    expect(await production.command('push', folder, '--force')).toMatchObject(ok(/revision 2/))
  })

  it('uploads, reports, upgrades and rolls back', async () => {
    const { command, page } = await open({ acme: fork('Acme'), plain: {} })
    expect(await command('upload', manifestOf(three), '--dry-run', '--fail-on', 'broken')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/acme: broken\n {2}src\/views\/card\.js:1:[^]*1 broken, 1 fine/),
    })
    expect(await command('upload', manifestOf(two), '--fail-on', 'broken')).toMatchObject(
      ok(/1 fine, 1 stale/),
    )
    expect(await command('report')).toMatchObject(ok(/acme: stale\n.*original has changed/))
    expect(await command('upgrade', '--dry-run')).toMatchObject(
      ok(/\+export const title = \(\) => 'New card'/),
    )
    const job = JSON.parse((await command('upgrade', '--json')).stdout)
    expect((await page('acme', two))[0]).toBe('New card')

    await command('rollback', '--job', job.id)
    expect((await page('acme', two))[0]).toBe('Card')
    await command('switch', 'off', '--tenant', 'acme')
    expect((await page('acme', one))[1]).toBe('Thanks')
    expect(await command('rollback', '--all', '--to', '1h')).toMatchObject(ok(/1 changed\. To undo it/))
    expect(await command('history', 'acme')).toMatchObject(ok(/^TIME .*\n\S+ +unpublished /))
  })

  it('runs a migration on this machine, over drafts and published sources, and sends only its results', async () => {
    const { cwd, command, client, save, page } = await open({
      acme: fork('Old acme'),
      globex: fork('Old'),
      z: {},
    })
    await save('acme', fork('Old draft'))
    writeFiles(cwd, {
      'rename.mjs': `export default (files) => {
        for (const path in files) files[path] = files[path].replace('Old', 'New').replace('lines', 'rows')
      }`,
      'throws.mjs': `export default (files, { tenant }) => { if (tenant === 'globex') throw Error('No'); return {} }`,
    })
    expect(await command('migrate', 'throws.mjs')).toMatchObject(
      failed(/failed on "globex"[^]*throws\.mjs:1/),
    )
    expect(await command('migrate', 'rename.mjs', '--dry-run')).toMatchObject(
      ok(/\(published\)[^]*\(draft\)/),
    )
    expect((await client.tenant('acme')).draft).toBe(2)

    expect(await command('migrate', 'rename.mjs')).toMatchObject(ok(/Migrate with rename\.mjs: 2 changed/))
    expect([(await page('acme'))[1], (await page('globex'))[1]]).toEqual(['New acme', 'New'])
    expect((await client.state('acme')).draft.files).toEqual(edit(fork('New draft'), 'lines', 'rows'))
  })

  it("names the cause of a failure, and prints tenants' text as text", async () => {
    const { cwd, url, command, client } = await open({ acme: {} })
    await client.save('acme', { base: 0, files: fork(''), message: '\x1b[2Jgone' })
    writeFiles(cwd, {
      'latin/a.css': Buffer.from('/* é */', 'latin1'),
      'text.db': 'Not a database, but a note.',
    })
    const results = await Promise.all([
      command('history', 'acme'),
      cli({ url }, 'releases'),
      command('push', 'latin', '--tenant', 'acme'),
      command('rollback', '--to', '1h'),
      command('serve', '--port', '0', '--database', 'text.db'),
    ])
    expect(results).toMatchObject([
      ok(/\uFFFD\[2Jgone/),
      failed(/WORKBENCH_TOKEN/),
      failed(/a\.css:1:4: .*UTF-8/),
      failed(/--tenant <id> or --all/, 2),
      failed(/Cannot open the database text\.db: file is not a database/),
    ])
  })
})
