// One app, installed as each package manager would, must get one set of IDs.
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { webpackLikes } from '../support/bundlers.js'
import { exporting, openPage } from '../support/page.js'
import { scratchFolder, writeFiles } from '../support/project.js'

const dates = (version) => ({
  'package.json': JSON.stringify({ name: 'dates', version, sideEffects: false }),
  'index.js': "export * from './format.js'",
  'format.js': `export const format = () => 'v${version}'`,
})
const PACKAGES = {
  charts: { 'package.json': '{ "name": "charts" }', 'index.js': 'export const chart = 1' },
  dates2: dates('2.0.0'),
  dates1: dates('1.0.0'),
  ui: {
    'package.json': '{ "name": "@acme/ui", "version": "1.0.0" }',
    'index.js': "import { format } from 'dates'\nexport const button = () => 'button ' + format()",
  },
}

const pnpm = (name) => `node_modules/.pnpm/${name}/node_modules`
/** Where each package's files are, and the links that lead to them. */
const LAYOUTS = {
  npm: {
    at: {
      charts: 'app/node_modules/charts',
      dates2: 'app/node_modules/dates',
      ui: 'app/node_modules/@acme/ui',
      dates1: 'app/node_modules/@acme/ui/node_modules/dates',
    },
  },
  'Yarn, hoisted': {
    at: {
      charts: 'node_modules/charts',
      dates2: 'app/node_modules/dates',
      ui: 'node_modules/@acme/ui',
      dates1: 'node_modules/dates',
    },
  },
  pnpm: {
    at: {
      charts: `${pnpm('charts@1.0.0')}/charts`,
      dates2: `${pnpm('dates@2.0.0')}/dates`,
      dates1: `${pnpm('dates@1.0.0')}/dates`,
      ui: `${pnpm('@acme+ui@1.0.0')}/@acme/ui`,
    },
    links: {
      'app/node_modules/charts': 'charts',
      'app/node_modules/dates': 'dates2',
      'app/node_modules/@acme/ui': 'ui',
      [`${pnpm('@acme+ui@1.0.0')}/dates`]: 'dates1',
    },
  },
  'a workspace': {
    at: {
      charts: 'node_modules/charts',
      dates2: 'node_modules/dates',
      ui: 'packages/ui',
      dates1: 'packages/ui/node_modules/dates',
    },
    links: { 'node_modules/@acme/ui': 'ui' },
  },
  'a versioned store': {
    at: {
      charts: 'store/charts@1.0.0',
      dates2: 'store/dates@2.0.0',
      dates1: 'store/dates@1.0.0',
      ui: 'store/ui@1.0.0',
    },
    links: {
      'app/node_modules/charts': 'charts',
      'app/node_modules/dates': 'dates2',
      'app/node_modules/@acme/ui': 'ui',
      'store/ui@1.0.0/node_modules/dates': 'dates1',
    },
  },
}

function install({ at, links = {} }, form) {
  // Each is at another distance from the plugin's own files.
  const root = join(scratchFolder(), ...Object.keys(links).map(() => 'deeper'))
  for (const [name, files] of Object.entries(PACKAGES)) writeFiles(join(root, at[name]), files)
  for (const [link, name] of Object.entries(links)) {
    mkdirSync(dirname(join(root, link)), { recursive: true })
    symlinkSync(join(root, at[name]), join(root, link), 'junction')
  }
  const view = 'caf\u00e9'.normalize(form)
  return writeFiles(join(root, 'app'), {
    'package.json': '{ "name": "shop", "dependencies": { "dates": "2", "@acme/ui": "1" } }',
    'pass.cjs': 'module.exports = (code) => code',
    [`src/${view}.js`]: `import { format } from 'dates'; import { button } from '@acme/ui'
      export const text = () => format() + ' ' + button()`,
    'src/later.js': 'export const later = 1',
    'src/note.js': "log.push('note')",
    // Two modules of one file that differ only in an option, which is an absolute path.
    'src/index.js': `import { text } from './${view}.js'
      import '../pass.cjs?root=${root}/app/a!./note.js'; import '../pass.cjs?root=${root}/app/b!./note.js'
      globalThis.app = () => text()
      globalThis.lazy = () => [import('./later.js'), import('charts')]`,
  })
}

describe.each(webpackLikes)('$name', (bundler) => {
  it('gives the same IDs and chunk names in every layout, and with decomposed file names', async () => {
    const settings = {
      options: { expose: ['src/caf\u00e9.js', 'src/later.js'] },
      config: { optimization: { concatenateModules: false, minimize: false } },
    }
    const first = await bundler.build(install(LAYOUTS.npm, 'NFC'), settings)
    expect(Object.keys(first.manifest.modules)).toEqual(
      expect.arrayContaining(['@acme/ui', 'dates/format', 'dates@1.0.0/format', 'src/caf\u00e9']),
    )

    // Rspack hashes the path of a package that a chunk starts from, and a plugin cannot set the ID.
    const chunkNames = ({ folder, read }) =>
      readdirSync(folder).filter((file) => bundler.name === 'webpack' || !read(file).includes('chart = 1'))
    expect(chunkNames(first).length).toBeGreaterThan(2)

    for (const [name, layout] of Object.entries(LAYOUTS)) {
      const build = await bundler.build(install(layout, 'NFD'), settings)
      const ids = ({ manifest }) => Object.entries(manifest.modules).map(([path, { id }]) => [path, id])
      expect(ids(build), name).toEqual(ids(first))
      expect(chunkNames(build), name).toEqual(chunkNames(first))
      const { app, runtime } = await openPage(build)
      expect(app()).toBe('v2.0.0 button v1.0.0')
      await runtime.override({ [first.id('src/caf\u00e9')]: exporting({ text: () => 'mine' }) })
      expect(app()).toBe('mine')
    }
  })
})
