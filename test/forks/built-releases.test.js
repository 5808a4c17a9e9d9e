/** What `check` can tell only from what a real build records. */
import { describe, expect, it } from 'vitest'
import { check, parseManifest } from '../../dist/compiler.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const FIRST = {
  'src/index.js':
    "import './page.css'\nimport { card, old } from './views'\nimport { help } from './barrel.js'\nself.app = [card, old, help]",
  'src/page.css':
    ':root { --brand: red; --gap: 1px }\n.page, .sm\\:hero { color: var(--brand); margin: var(--gap) }',
  'src/barrel.js': "export * from './views/help.js'\nexport * from './views/tip.js'",
  'src/views/index.js': "export { card } from './card.js'\nexport { old } from './old.js'",
  'src/views/card.js': "import styles from './card.module.css'\nexport const card = () => styles",
  'src/views/card.module.css': '.title { color: red }\n.body { color: blue }',
  'src/views/old.js': "export const old = () => 'old'",
  'src/views/help.js': "export const help = () => 'help'",
  'src/views/tip.js': "export const tip = () => 'tip'",
}
const SECOND = {
  ...FIRST,
  'src/index.js': FIRST['src/index.js'].replaceAll(', old', '').replaceAll('help', 'tip'),
  'src/page.css': FIRST['src/page.css'].replaceAll('brand', 'accent').replace('hero', 'banner'),
  'src/views/card.module.css': FIRST['src/views/card.module.css'].replace('title', 'heading'),
}
const FOLDER = {
  'lost.css': ':root { --brand: teal; --mine: 0 }\n.sm\\:hero .mine { top: 0.5em }',
  'kept.css': '.page { --gap: 2px }',
  'src/views/card.module.css': '.title, .body { color: teal }',
  'src/views/card.js': 'export const card = () => 1',
  'src/views/old.js': 'export const old = () => 1',
  'src/views/help.js': 'export const help = () => 1',
  'src/views/tip.js': 'export const tip = () => 1',
}
const NATIVE_CSS = {
  module: { rules: [{ test: /\.css$/, type: 'css/auto', parser: { namedExports: false } }] },
}

describe.each(rows.filter(({ name }) => /^(?:rspack|vite)$/i.test(name)))('on $name', (bundler) => {
  it('check finds the classes and variables that have gone, and the modules that nothing uses', async () => {
    const settings = { options: { expose: 'src/views/*.js' }, config: bundler.hasRegistry ? NATIVE_CSS : {} }
    const release = async (files) =>
      parseManifest((await bundler.build(createProject(files), settings)).manifest)
    const { files } = await check(FOLDER, { previous: await release(FIRST), manifest: await release(SECOND) })
    expect(
      files
        .filter(({ status }) => status !== 'fine')
        .map(({ file, status, reasons }) => [file, status, ...reasons]),
    ).toEqual([
      ['lost.css', 'stale', expect.stringContaining('has not: .sm:hero, --brand.\n')],
      ['src/views/card.module.css', 'stale', expect.stringContaining('has not: .title.\n')],
      ['src/views/help.js', 'stale', expect.stringContaining('no longer uses')],
      ['src/views/old.js', 'stale', expect.stringContaining('no longer uses')],
    ])
  })
})
