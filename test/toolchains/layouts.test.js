// One app, installed as each package manager would, must get one set of IDs.
import { mkdirSync, symlinkSync } from 'node:fs'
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
      dates2: 'app/node_modules/dates',
      ui: 'app/node_modules/@acme/ui',
      dates1: 'app/node_modules/@acme/ui/node_modules/dates',
    },
  },
  'Yarn, hoisted': {
    at: { dates2: 'app/node_modules/dates', ui: 'node_modules/@acme/ui', dates1: 'node_modules/dates' },
  },
  pnpm: {
    at: {
      dates2: `${pnpm('dates@2.0.0')}/dates`,
      dates1: `${pnpm('dates@1.0.0')}/dates`,
      ui: `${pnpm('@acme+ui@1.0.0')}/@acme/ui`,
    },
    links: {
      'app/node_modules/dates': 'dates2',
      'app/node_modules/@acme/ui': 'ui',
      [`${pnpm('@acme+ui@1.0.0')}/dates`]: 'dates1',
    },
  },
  'a workspace': {
    at: { dates2: 'node_modules/dates', ui: 'packages/ui', dates1: 'packages/ui/node_modules/dates' },
    links: { 'node_modules/@acme/ui': 'ui' },
  },
  'a versioned store': {
    at: { dates2: 'store/dates@2.0.0', dates1: 'store/dates@1.0.0', ui: 'store/ui@1.0.0' },
    links: {
      'app/node_modules/dates': 'dates2',
      'app/node_modules/@acme/ui': 'ui',
      'store/ui@1.0.0/node_modules/dates': 'dates1',
    },
  },
}

function install({ at, links = {} }, form) {
  const root = scratchFolder()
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
    'src/note.js': "log.push('note')",
    // Two modules of one file that differ only in an option, which is an absolute path.
    'src/index.js': `import { text } from './${view}.js'
      import '../pass.cjs?root=${root}/app/a!./note.js'; import '../pass.cjs?root=${root}/app/b!./note.js'
      globalThis.app = () => text()`,
  })
}

describe.each(webpackLikes)('$name', (bundler) => {
  it('gives the same IDs in every layout, and with decomposed file names', async () => {
    const settings = {
      options: { expose: 'src/caf\u00e9.js' },
      config: { optimization: { concatenateModules: false, minimize: false } },
    }
    const first = await bundler.build(install(LAYOUTS.npm, 'NFC'), settings)
    expect(Object.keys(first.manifest.modules)).toEqual(
      expect.arrayContaining(['@acme/ui', 'dates/format', 'dates@1.0.0/format', 'src/caf\u00e9']),
    )

    for (const [name, layout] of Object.entries(LAYOUTS)) {
      const build = await bundler.build(install(layout, 'NFD'), settings)
      const ids = ({ manifest }) => Object.entries(manifest.modules).map(([path, { id }]) => [path, id])
      expect(ids(build), name).toEqual(ids(first))
      const { app, runtime } = await openPage(build)
      expect(app()).toBe('v2.0.0 button v1.0.0')
      await runtime.override({ [first.id('src/caf\u00e9')]: exporting({ text: () => 'mine' }) })
      expect(app()).toBe('mine')
    }
  })
})
