import { execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { buildResult } from '../support/bundlers.js'
import { pack, packageJson } from '../support/pack.js'
import { exporting, openPage } from '../support/page.js'
import { repository, writeFiles } from '../support/project.js'

const outside = mkdtempSync(join(tmpdir(), 'package test-'))
afterAll(() => rmSync(outside, { recursive: true, force: true }))

const run = (cwd, command, ...parameters) =>
  promisify(execFile)(command, parameters, { cwd }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`)
  })
const tool = (name) => join(repository, 'node_modules/.bin', name)

let tarball
beforeAll(() => {
  tarball = pack(join(outside, 'pack'))
})

/** A repository with what a commit of this checkout would hold. */
async function gitUrl() {
  const folder = join(outside, 'repository')
  const { stdout } = await run(
    repository,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  )
  for (const file of stdout.split('\0').filter((name) => name && existsSync(join(repository, name)))) {
    cpSync(join(repository, file), join(folder, file))
  }
  await run(folder, 'git', 'init', '-q')
  await run(folder, 'git', 'add', '.')
  await run(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-qm',
    'Test',
  )
  return `git+${pathToFileURL(folder)}`
}

const CONFIG = `({ mode: 'production', output: { publicPath: '' }, plugins: [overrides({ expose: 'src/card.js' })] }, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString())
})`

const APP = {
  'package.json': '{ "name": "shop" }',
  'src/index.js': `import { overrides } from 'unplugin-overrides/runtime'
    import { card } from './card.js'
    globalThis.app = { card: () => card(), overrides }`,
  'src/card.js': "export const card = () => 'stock'",
  'webpack.mjs': `import webpack from 'webpack'; import overrides from 'unplugin-overrides/webpack'; webpack${CONFIG}`,
  'webpack.cjs': `const overrides = require('unplugin-overrides/webpack'); require('webpack')${CONFIG}`,
  'rspack.mjs': `import { rspack } from '@rspack/core'; import { unplugin } from 'unplugin-overrides'; const overrides = unplugin.rspack; rspack${CONFIG}`,
  'rspack.cjs': `const overrides = require('unplugin-overrides/rspack').default; require('@rspack/core').rspack${CONFIG}`,
}

const TYPED_CONFIG = `import { moduleId, type Options } from 'unplugin-overrides'
  import { overrides as runtime } from 'unplugin-overrides/runtime'
  import overrides from 'unplugin-overrides/webpack'
  import type { Configuration } from 'webpack'
  const options: Options = { expose: ['src/**'] }
  export const config: Configuration = { plugins: [overrides(options), overrides()] }
  export const result: Promise<{ ok: boolean }> = runtime.restore([moduleId('src/card')])
  // @ts-expect-error
  overrides({ expose: 5 })`

describe.each([
  ['the tarball', 'from-tarball', () => tarball],
  ['a git URL', 'from-git', gitUrl],
])('installed from %s', (_, name, source) => {
  const root = join(outside, name)
  beforeAll(async () => {
    writeFiles(root, APP)
    await run(root, 'npm', 'install', '--prefer-offline', '--no-audit', await source())
    expect(
      Object.keys(packageJson.peerDependencies).filter((peer) =>
        existsSync(join(root, 'node_modules', peer)),
      ),
    ).toEqual([])
    for (const bundler of ['webpack', '@rspack/core']) {
      mkdirSync(dirname(join(root, 'node_modules', bundler)), { recursive: true })
      symlinkSync(join(repository, 'node_modules', bundler), join(root, 'node_modules', bundler), 'junction')
    }
  }, 400_000)

  it.each(['webpack.mjs', 'webpack.cjs', 'rspack.mjs', 'rspack.cjs'])(
    'swaps a module in a build by %s',
    async (config) => {
      rmSync(join(root, 'dist'), { recursive: true, force: true })
      await run(root, process.execPath, config)
      const { app } = await openPage(
        buildResult({ folder: join(root, 'dist'), scripts: ['main.js'], errors: [] }),
      )
      const { stdout: id } = await run(
        root,
        process.execPath,
        '-p',
        "require('unplugin-overrides').moduleId('src/card')",
      )
      await app.overrides.override({ [id.trim()]: exporting({ card: () => 'mine' }) })
      expect(app.card()).toBe('mine')
    },
  )

  if (name === 'from-git') return

  it('has types for ESM and CommonJS configs', async () => {
    writeFiles(root, { 'config.mts': TYPED_CONFIG, 'config.cts': TYPED_CONFIG })
    const { stdout } = await run(
      root,
      tool('tsc'),
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'node16',
      'config.mts',
      'config.cts',
    )
    expect(stdout).toBe('')
  })

  it('loads every entry point both ways, with no bundler but the one in use', async () => {
    const entries = Object.keys(packageJson.exports)
      .filter((entry) => !entry.endsWith('.json'))
      .map((entry) => join(packageJson.name, entry))
    const code = `for (const entry of ${JSON.stringify(entries)}) import(entry).then((esm) => {
      console.log(Object.keys(esm).every((key) => key in require(entry)))
    })`
    expect((await run(root, process.execPath, '-e', code)).stdout.trim().split('\n')).toEqual(
      entries.map(() => 'true'),
    )
    expect(readFileSync(join(root, 'node_modules', packageJson.name, 'LICENSE'), 'utf8')).toContain(
      'MIT License',
    )
  })
})

it('passes publint', async () => {
  expect((await run(outside, tool('publint'), '--strict', tarball)).stdout).not.toMatch(/Errors|Warnings/)
})

it('passes arethetypeswrong', async () => {
  expect((await run(outside, tool('attw'), '--no-definitely-typed', tarball)).stdout).toContain(
    'No problems found',
  )
})
