/** Whether a checkout's packages are those that the release was built with. */
import { expect, it } from 'vitest'
import { writeFiles } from '../support/project.js'
import { openProject } from '../../dist/project.js'
import { openApp } from './support.js'

const installed = (folder, version, code) => ({
  [`${folder}/package.json`]: JSON.stringify({
    name: folder.split('/').at(-1),
    version,
    type: 'module',
    main: 'index.js',
  }),
  [`${folder}/index.js`]: code,
})
const helpers = (folder, version) =>
  installed(`${folder}/helpers`, version, 'export const help = () => globalThis.help')

it('takes the version that a bundled package has inside it, and warns when that changes', async () => {
  const app = await openApp('rolldown', {
    'rolldown.config.js': `import overrides from 'unplugin-overrides/rolldown'
export default { input: 'src/main.js', output: { dir: 'dist' }, plugins: [overrides({ expose: 'src/card.js' })] }`,
    'src/main.js':
      "import { card } from './card.js'\nimport { start } from 'kit'\nglobalThis.app = [card, start]",
    'src/card.js': 'export const card = () => 0',
    ...installed(
      'node_modules/kit',
      '1.0.0',
      "import { help } from 'helpers'\nexport const start = () => help()",
    ),
    ...helpers('node_modules/kit/node_modules', '1.0.0'),
    ...helpers('node_modules', '2.0.0'),
  })
  const fork = { 'src/card.js': 'export const card = () => 1' }
  expect(await app.said(fork).finally(() => app.project.close())).toEqual([])

  writeFiles(app.root, helpers('node_modules/kit/node_modules', '2.0.0'))
  const project = await openProject({ dir: app.root })
  const { diagnostics } = await app.compile(fork, { project }).finally(() => project.close())
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('helpers 2.0.0 in place of 1.0.0') }])
})
