// The `cost` command, on a real build by each bundler.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createProject, repository } from '../support/project.js'
import { runCli } from './support.js'

/** Text that does not compress much, and is the same on every run. */
const noise = (seed) =>
  [...Array(8).keys()]
    .map((n) =>
      Math.sin(seed * 8 + n + 1)
        .toString(36)
        .slice(-8),
    )
    .join('')
const functions = (prefix, count, seed) =>
  [...Array(count).keys()].map((n) => `export const ${prefix}${n} = () => '${noise(seed + n)}'`).join('\n')
const pure = (name) => JSON.stringify({ name, type: 'module', main: 'index.js', sideEffects: false })

const FILES = {
  'node_modules/schema/package.json': pure('schema'),
  'node_modules/schema/index.js': "import * as z from './all.js'\nexport { z }",
  'node_modules/schema/all.js': functions('rule', 100, 0),
  'node_modules/charts/package.json': pure('charts'),
  'node_modules/charts/index.js': functions('chart', 40, 1000),
  'src/index.js': `import { card } from './views/card.js'
    globalThis.app = async () => {
      const { page } = await import('./views/page.js')
      return [card(), page()]
    }`,
  'src/views/card.js': "import { z } from 'schema'\nexport const card = () => z.rule0()",
  'src/views/page.js': `import { ${[...Array(40).keys()].map((n) => `chart${n}`)} } from 'charts'
    export const page = () => chart0()
    export const unused = () => [${[...Array(40).keys()].map((n) => `chart${n}`)}]`,
}

const webpackLike = (
  load,
) => `${load}({ mode: 'production', entry: './src/index.js', plugins }, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? Error(stats.toString())
})`
const BUILDS = {
  webpack: webpackLike("(await import('webpack')).default"),
  rspack: webpackLike("(await import('@rspack/core')).rspack"),
  rollup: `const { nodeResolve } = await import('@rollup/plugin-node-resolve')
    const { rollup } = await import('rollup')
    await (await rollup({ input: 'src/index.js', plugins: [nodeResolve(), ...plugins] })).write({ dir: 'dist' })`,
  rolldown:
    "await (await import('rolldown')).build({ input: 'src/index.js', plugins, output: { dir: 'dist', minify: true } })",
  vite: "await (await import('vite')).build({ plugins, build: { rollupOptions: { input: 'src/index.js' } } })",
}

const projectFor = (bundler, options = {}, files = {}) =>
  createProject({
    ...FILES,
    ...files,
    'build.mjs': `import overrides from ${JSON.stringify(join(repository, `dist/${bundler}.js`))}
      const plugins = [overrides(${JSON.stringify({ expose: 'src/views/**', ...options })})];
      ${BUILDS[bundler]}`,
  })
const cost = (root, ...flags) => runCli(root, ['cost', '--command', 'node build.mjs', ...flags])

describe.each(Object.keys(BUILDS))('%s', (bundler) => {
  it('gives the cost of each import and module, largest first, with a remedy', () => {
    const root = projectFor(bundler)
    const { status, stdout, stderr } = cost(root, '--json')
    expect(status, stderr).toBe(0)
    const { imports, modules, ...totals } = JSON.parse(stdout)
    const [schema, charts] = imports

    expect(schema).toMatchObject({
      specifier: 'schema',
      importers: ['src/views/card'],
      remedy: expect.stringContaining('`trim: true`'),
    })
    expect(schema.first).toBeGreaterThan(2500)
    expect(charts).toMatchObject({ specifier: 'charts', first: 0, remedy: expect.stringContaining('Delete') })
    expect(charts.total).toBeGreaterThan(1000)
    expect(modules.map(({ path }) => path)).toEqual(['src/views/card', 'src/views/page'])
    expect(totals.runtime.first).toBeGreaterThan(2000)
    expect(totals.with.first).toBeGreaterThan(totals.without.first + schema.first)
    expect(readdirSync(join(root, 'dist'), { recursive: true }).join()).not.toContain('.map')
  })
})

it('prints a table, in which the remedy takes the import away', () => {
  expect(cost(projectFor('rolldown')).stdout).toMatch(
    /By import\n +\d\.\d kB +\d\.\d kB {2}schema, in src\/views\/card\n +0\.0 kB .* charts[^]*Set `trim: true`/,
  )
  expect(cost(projectFor('rolldown', { trim: true })).stdout).toMatch(/By import\n.* charts.*\n\n/)
})

it('suggests `lazyTable` where lazy chunks have many unexposed modules, until it is set', () => {
  const names = [...Array(100).keys()].map((n) => `part${n}`)
  const files = {
    ...Object.fromEntries(names.map((name) => [`src/${name}.js`, `export default () => '${name}'`])),
    'src/views/page.js': `${names.map((name) => `import ${name} from '../${name}.js'`).join('\n')}
      export const page = () => [${names}]`,
  }
  expect(cost(projectFor('rolldown', {}, files)).stdout).toContain('lists 100 unexposed modules')
  expect(cost(projectFor('rolldown', { lazyTable: true }, files)).stdout).not.toContain('lazyTable')
})

it.each([
  ['node missing.js', /failed without the plugin. Mend the build/],
  ['node --version', /built nothing for a browser with the plugin in its config/],
])('says what is wrong with the command %s', (command, message) => {
  const { status, stderr } = runCli(createProject({}), ['cost', '--command', command])
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)])
})
