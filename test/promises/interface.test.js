import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { describe, expect, it } from 'vitest'
import { createClient } from '../../workbench/dist/client.js'
import { rspack } from '../support/bundlers.js'
import { repository } from '../support/project.js'
import { rolldown } from '../support/rollup-likes.js'
import { copyApp, storedJson } from './stored.js'

const released = storedJson('interface.json')

describe.each([
  ['the plugin', repository, released.plugin],
  ['the workbench', join(repository, 'workbench'), released.workbench],
])('%s', (_, root, { exports, commands }) => {
  const packageJson = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

  it.each(Object.entries(exports))('still has the exports of "%s"', async (entryPoint, names) => {
    const conditions = packageJson.exports[entryPoint]
    const modules = [await import(join(root, (conditions.import ?? conditions).default))]
    if (root === repository)
      modules.push(createRequire(import.meta.url)(join(root, conditions.require.default)))
    for (const module of modules) expect(names.filter((name) => module[name] === undefined)).toEqual([])
  })

  it.each(Object.entries(commands))('still has the command "%s" and its flags', async (command, flags) => {
    const bin = join(root, Object.values(packageJson.bin)[0])
    const { stdout } = await promisify(execFile)(process.execPath, [bin, ...command.split(' '), '--help'])
    expect(stdout.split('\n')[0]).toContain(` ${command}`)
    expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags))
  })
})

it("still has the workbench client's methods", () => {
  const client = createClient({ url: 'http://127.0.0.1', token: '' })
  expect(Object.keys(client)).toEqual(expect.arrayContaining(released.workbench.client))
})

it.each([rspack, rolldown])('still takes every option on $name', async (bundler) => {
  const root = copyApp()
  const { manifest } = await bundler.build(root, {
    options: {
      expose: ['src/views/**', '!**/clicks.js', /money\.js$/],
      shared: ['dates'],
      keep: 'src/store.js',
      namespace: 'other',
      context: root,
      mapping: { 'src/views/card': 'src/old/card' },
      hashFunction: 'sha256',
      hashDigest: 'hex',
      hashDigestLength: 12,
      manifest: 'overrides.manifest.json',
      sources: true,
      overrideChunk: 'tenant',
      invalidateGlobal: 'invalidateShop',
      ignoreCopies: true,
      jsx: { runtime: 'classic', pragma: 'h', pragmaFrag: 'Fragment' },
      define: { __BRAND__: '"acme"' },
    },
  })
  expect(manifest.modules['src/old/card']).toMatchObject({ id: '16e4a9c0d24e', exposed: true })
  expect(manifest.modules['src/money'].exposed).toBe(true)
  expect(manifest.modules.dates.exports).toEqual(['format', 'parse'])
})
