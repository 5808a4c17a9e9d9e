import { CONFIGS, POSTCSS } from './configs.js'

export const CARD = `import { Moon } from 'icons'
import { format } from 'date-fns'
import { upper } from '@/text.js'
import styles from './card.module.scss'

export const card = () => \`<p class="\${styles.title}">\${upper('card')} \${'__SHOUT__'} \${Moon()} \${format(new Date(2020, 0, 2), 'd')}</p>\`
`

/** An app with a little of everything that a fork may want to import, and a few things that it must not copy. */
export const shopFiles = (bundler) => ({
  [`${bundler}.config.js`]: CONFIGS[bundler],
  'postcss.config.cjs': POSTCSS,
  'src/main.js': `import { card } from './views/card.js'
import { add } from './cart.js'
import { settings, LABELS } from './settings.js'
import { Sun } from 'icons'
import { next } from 'counter'
globalThis.later = () => import('./views/later.js')
add('pot')
settings.visits++
document.querySelector('#root').innerHTML = card() + '<i>' + Sun() + next() + LABELS.buy + '</i>'
globalThis.app = true`,
  'src/views/card.js': CARD,
  'src/views/card.module.scss': '@use "../sizes";\n.title { color: brand; font-size: sizes.$large }\n',
  'src/views/later.js': "import { Comet } from 'icons'\nexport const later = () => Comet()",
  'src/words/a.js': "export const word = '__SHOUT__'",
  'src/words/b.js': "export const word = 'two'",
  'src/_sizes.scss': '$large: 21px;\n',
  'src/text.js': `export const upper = (text) => text.toUpperCase()
export const twice = (text) => text + text + '__SHOUT__'
export const unused = () => 'NEVER_WANTED'`,
  'src/money.js': `import { upper } from './text.js'\nexport const price = (cents) => cents / 100 + upper(' eur')`,
  'src/cart.js': `const items = []\nexport const add = (item) => items.push(item)\nexport const count = () => items.length`,
  'src/settings.js': `export const settings = { visits: 0 }\nexport const LABELS = { buy: 'Buy' }`,
  'node_modules/icons/package.json':
    '{ "name": "icons", "version": "1.0.0", "type": "module", "main": "index.js", "sideEffects": false }',
  'node_modules/icons/index.js': ['Moon', 'Sun', 'Rocket', 'Anchor', 'Comet']
    .map((name) => `export { default as ${name} } from './${name}.js'`)
    .join('\n'),
  'node_modules/icons/create.js': 'export const create = (name) => () => `[${name}]`',
  ...Object.fromEntries(
    ['Moon', 'Sun', 'Rocket', 'Anchor', 'Comet'].map((name) => [
      `node_modules/icons/${name}.js`,
      `import { create } from './create.js'\nexport default create('${name.toLowerCase()}')`,
    ]),
  ),
  'node_modules/counter/package.json': '{ "name": "counter", "version": "1.0.0" }',
  'node_modules/counter/index.js': 'var last = 0\nexports.next = function () { return ++last }',
  'node_modules/classes/package.json': '{ "name": "classes", "version": "1.0.0" }',
  'node_modules/classes/index.js': "module.exports = function () { return require('./join.js')(arguments) }",
  'node_modules/classes/join.js': "module.exports = (list) => [].join.call(list, '+')",
})
