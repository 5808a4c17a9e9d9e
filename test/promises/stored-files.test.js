import { createHash } from 'node:crypto'
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { check, compareManifests, parseManifest, readForks, upgrade } from '../../dist/compiler.js'
import { createClient, startWorkbench } from '../../workbench/dist/index.js'
import { contents, runCli } from '../cli/support.js'
import { bundlers, rspack } from '../support/bundlers.js'
import { repository, scratchFolder, writeFiles } from '../support/project.js'
import { copyApp, copyStored, options, storedJson, storedPath, storedText } from './stored.js'

const manifestText = (entryPoint) => storedText('bundles', entryPoint, 'overrides.manifest.json')

describe('a stored manifest', () => {
  it.each(bundlers)('of $name opens whole', ({ entryPoint }) => {
    const text = manifestText(entryPoint)
    expect(parseManifest(text)).toMatchObject(JSON.parse(text))
  })
})

describe('a stored override folder', () => {
  const folder = contents(storedPath('overrides'))

  it('keeps its fork records', () => {
    const records = Object.entries(folder).filter(([file]) => file.startsWith('.forks/'))
    expect(records).toHaveLength(3)
    expect(readForks(folder).map((record) => ({ format: 1, ...record }))).toMatchObject(
      records.map(([, text]) => JSON.parse(text)),
    )
  })

  it('builds and checks on the command line, with its own manifest', () => {
    const run = (...args) => runCli(storedPath(), [...args, '--manifest', 'bundles/webpack'])
    expect(run('build', 'overrides', '--out', join(scratchFolder(), 'acme.js'))).toMatchObject({ status: 0 })
    expect(run('check', 'overrides')).toMatchObject({ status: 0 })
  })

  it('is fine on a new build of the same source', async () => {
    const manifest = parseManifest((await rspack.build(copyApp(), { options })).manifest)
    const previous = parseManifest(manifestText('rspack'))
    expect(compareManifests(previous, manifest).breaking).toBe(false)
    expect((await check(folder, { manifest, previous })).status).toBe('fine')
  })

  it('is merged with a later release', async () => {
    const card = storedText('app/src/views/card.js')
    const root = writeFiles(copyApp(), { 'src/views/card.js': `${card}\nexport const added = 1\n` })
    const manifest = parseManifest((await rspack.build(root, { options })).manifest)
    expect(upgrade(folder, { manifest }).folder['src/views/card.js']).toBe(
      `${folder['src/views/card.js']}\nexport const added = 1\n`,
    )
  })
})

describe('the workbench', () => {
  const { adminToken, tenantToken, script, answers } = storedJson('workbench-answers.json')
  const { release } = JSON.parse(manifestText('webpack'))

  function imported() {
    const database = join(scratchFolder(), 'imported.db')
    const bin = join(repository, 'workbench/dist/bin.js')
    execFileSync(process.execPath, [bin, 'import', storedPath('export.ndjson'), '--database', database])
    return database
  }

  it.each([
    ['database', () => copyStored('workbench.db')],
    ['export', imported],
  ])('opens a stored %s whole, and carries on from it', async (_, database) => {
    const workbench = await startWorkbench({ database: database(), port: 0, log() {} })
    onTestFinished(() => workbench.close())
    const get = (path) =>
      fetch(`${workbench.url}/${path}`, { headers: { authorization: `Bearer ${adminToken}` } })

    for (const [route, answer] of Object.entries(answers))
      expect(await (await get(`api/${route}`)).json(), route).toMatchObject(answer)

    const published = await (await get(`scripts/acme/${script.url}`)).text()
    expect(`sha384-${createHash('sha384').update(published).digest('base64')}`).toBe(script.integrity)
    expect(await (await get(`scripts/acme/${release}.js`)).text()).toBe(published)

    const tenant = createClient({ url: workbench.url, token: tenantToken })
    expect(await tenant.manifest(release)).toMatchObject(JSON.parse(manifestText('webpack')))
    await tenant.publish('acme', { revision: 2, release })
    expect(await (await get(`scripts/acme/${release}.js`)).text()).toContain('Draft')
  })
})
