import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { parseManifest } from '../../dist/compiler.js'
import { rspack } from '../support/bundlers.js'
import { createProject, repository } from '../support/project.js'

const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
const UPDATE =
  /built with unplugin-overrides 99.0.0.*Update unplugin-overrides .*unplugin-overrides-workbench/

let manifest
beforeAll(async () => {
  const root = createProject({ 'src/index.js': "import './a.js'", 'src/a.js': 'export const a = 1' })
  manifest = (await rspack.build(root, { options: { expose: 'src/a.js' } })).manifest
})

it("records the package's version in the manifest", () => expect(manifest.pluginVersion).toBe(version))

it.each([{ format: 99 }, { specifiers: [] }])(
  'says what to update when a later version wrote %j',
  (change) => {
    expect(() => parseManifest({ ...manifest, pluginVersion: '99.0.0', ...change })).toThrow(UPDATE)
  },
)

it('reads what it can of a later version on the command line, with a warning', () => {
  const list = (pluginVersion) => {
    const cwd = createProject({ 'overrides.manifest.json': JSON.stringify({ ...manifest, pluginVersion }) })
    return spawnSync(process.execPath, [join(repository, 'dist/bin.js'), 'list'], { cwd, encoding: 'utf8' })
  }
  expect(list('99.0.0')).toMatchObject({ status: 0, stderr: expect.stringMatching(UPDATE) })
  expect(list(version.replace(/\d+$/, '99'))).toMatchObject({ status: 0, stderr: '' })
})
