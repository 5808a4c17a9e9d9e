import { describe, expect, it } from 'vitest'
import { webpackLikes } from '../support/bundlers.js'
import { openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'

/** Each case's `main.js` exports what it sees. All the other files are exposed. */
const CASES = {
  'a function with no semicolon before an export list': {
    'main.js': "import { format } from './format.js'\nexport default typeof format",
    'format.js': "const format = function (n) { return n + ' EUR' }\nexport { format }",
    expected: 'function',
  },
  'a value with no semicolon before an import or a re-export': {
    'main.js': "import a, { c } from './a.js'\nimport { b } from './b.js'\nexport default [a, b, c]",
    'a.js': "export default [1]\nexport * from './c.js'",
    'b.js': "export const b = 'b'\nimport './c.js' // the end",
    'c.js': 'export const c = 3',
    expected: [[1], 'b', 3],
  },
}

const files = Object.values(CASES).flatMap((own, index) =>
  Object.entries(own)
    .filter(([name]) => name !== 'expected')
    .map(([name, text]) => [`src/${index}/${name}`, text]),
)
const loaders = Object.keys(CASES).map(
  (name, index) => `${JSON.stringify(name)}: () => import(/* webpackMode: "eager" */ './${index}/main.js')`,
)

describe.each(webpackLikes)('$name with no override keeps', (bundler) => {
  let page
  const open = async () => {
    const root = createProject({ ...Object.fromEntries(files), 'src/index.js': `self.app = { ${loaders} }` })
    return openPage(await bundler.build(root, { options: { expose: ['src/*/**', '!**/main.js'] } }))
  }

  it.each(Object.keys(CASES))('%s', async (name) => {
    const { app } = await (page ??= open())
    expect(plain(await (await app[name]()).default)).toEqual(CASES[name].expected)
  })
})
