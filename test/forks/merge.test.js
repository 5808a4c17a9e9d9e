import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { format } from 'prettier'
import { describe, expect, it } from 'vitest'
import { canKeepBoth, conflictsIn, LIMITS, merge, mergeText } from '../../dist/compiler.js'
import { readFile } from '../../src/forks/syntax/read.ts'
import { repository } from '../support/project.js'

/** An edit is a list of texts, each followed by what replaces it. */
function edited(text, edit) {
  for (let at = 0; at < edit.length; at += 2) {
    expect(text).toContain(edit[at])
    text = text.replace(edit[at], () => edit[at + 1])
  }
  return text
}

const CARD = `import { Badge } from './badge'
import { money } from '../money'

export function Card({ title, price, items }) {
  const total = price * 2
  const options = { size: 'small', round: true }
  track('card', total)
  return (
    <section className="card" id="first">
      <h2>{title}</h2>
      <ul>
        <li>Home</li>
        <li>Orders</li>
        <li>Help</li>
      </ul>
      <Badge text="On sale" options={options} />
      <p>{money(total)}</p>
    </section>
  )
}
`
const LIST = `      <ul>
        <li>Home</li>
        <li>Orders</li>
        <li>Help</li>
      </ul>
`
const WORDS = `{
  "cart": {
    "title": "Cart",
    "empty": "Nothing here"
  },
  "pay": "Pay"
}
`
const STYLES = `.card {
  --gap: 4px;
  color: red;
  margin-top: 1px;
  padding: 0 var(--gap);
}

.title {
  font-weight: 700;
}
`
const VUE = `<script setup lang="ts">
import Tag from './Tag.vue'

defineProps<{ title: string; rows: Row[] }>()
const open = ref(false)
</script>

<template>
  <div class="card" @click="open = !open">
    <h2>{{ title }}</h2>
    <Tag v-for="row in rows" :key="row.id" label="New">{{ row.name }}</Tag>
    <p>Thanks for your order</p>
  </div>
</template>

<style scoped>
.card {
  color: red;
}
</style>
`
const STYLED =
  'export const Box = styled.div`\n  color: red;\n  margin: 0;\n  padding: ${(p) => p.gap}px;\n`\n'
const SVELTE =
  '<script>\n  let count = 0\n</script>\n\n<button class="a" title="Add">{count}</button>\n<p>One</p>\n'
const FILES = {
  'card.jsx': CARD,
  'en.json': WORDS,
  'card.css': STYLES,
  'Card.vue': VUE,
  'box.ts': STYLED,
  'Counter.svelte': SVELTE,
}

const run = (file, ours, theirs) => {
  const base = FILES[file]
  return merge({ file, base, ours: edited(base, ours), theirs: edited(base, theirs) })
}

describe('a merge settles', () => {
  it.each([
    ['two edits on one line', 'card.jsx', ['"card" id', '"tile" id'], ['"first"', '"top"']],
    ['edits on neighbouring lines', 'card.jsx', ['Home', 'Start'], ['Orders', 'Purchases']],
    ['two arguments of one call', 'card.jsx', ["'card',", "'tile',"], [', total)', ', price)']],
    ['two keys of one object', 'card.jsx', ["'small'", "'large'"], ['round: true', 'round: false']],
    ['a deletion beside an edit', 'card.jsx', ['        <li>Orders</li>\n', ''], ['Help', 'Support']],
    [
      'a deletion of what the other side deleted too',
      'card.jsx',
      [' id="first"', '', 'Home', 'Start'],
      ['Help', 'Support'],
    ],
    [
      'a comment and an edit of its line',
      'card.jsx',
      ['price * 2', 'price * 2 // Two seats.'],
      ['const total', 'let total'],
    ],
    [
      'a new attribute on an element that gains children',
      'card.jsx',
      ['<Badge ', '<Badge bold '],
      ['{options} />', '{options}>!</Badge>'],
    ],
    [
      'new wording for a value whose variable is renamed',
      'card.jsx',
      ["'small'", "'tiny'"],
      ['const options', 'const look', '{options}', '{look}'],
    ],
    [
      'a value that becomes an argument',
      'card.jsx',
      ["{ size: 'small', round: true }", "look(1, { size: 'small', round: true }, 2)"],
      ['Help', 'Support'],
    ],
    ['neighbouring keys', 'en.json', ['"Cart"', '"Basket"'], ['Nothing here', 'Empty']],
    ['a value whose key is renamed', 'en.json', ['Nothing here', 'So empty'], ['"empty"', '"none"']],
    ['neighbouring declarations', 'card.css', ['red', 'blue'], ['1px', '2px']],
    ['a declaration in a rule whose selector changes', 'card.css', ['700', '400'], ['.title', '.heading']],
    ['two attributes of a Vue tag', 'Card.vue', ['label="New"', 'label="Fresh"'], ['row.id', 'row.key']],
    [
      "edits in a Vue file's three blocks",
      'Card.vue',
      ['Thanks', 'Cheers', 'red', 'blue'],
      ['<p>', '<p class="note">', 'false', 'true'],
    ],
    ['neighbouring lines of a template', 'box.ts', ['red', 'blue'], ['margin: 0', 'margin: auto']],
    [
      'two tokens of a line, in a file that has no parser',
      'Counter.svelte',
      ['"Add"', '"More"'],
      ['"a"', '"b"'],
    ],
  ])('%s', (_, file, ours, theirs) => {
    const text = edited(edited(FILES[file], ours), theirs)
    expect(run(file, ours, theirs)).toEqual({ text, conflicts: [], reasons: [] })
    expect(run(file, theirs, ours).text).toBe(text)
  })

  const wrapped = (list) => `      <nav>\n${list.replace(/^ /gm, '   ')}      </nav>\n`
  const inside = (items) =>
    `      <ul>\n        <div>\n${items.map((item) => `          <li>${item}</li>\n`).join('')}        </div>\n      </ul>\n`
  const imports = (...lines) => ["'../money'\n", `'../money'\n${lines.join('\n')}\n`]
  const ALL = ['Home', 'Orders', 'Help']

  it.each([
    [
      'imports that both add',
      'card.jsx',
      imports("import a from 'a'"),
      imports("import b from 'b'"),
      imports("import b from 'b'", "import a from 'a'"),
    ],
    [
      'one import that both add, at different places',
      'card.jsx',
      ['import { Badge', "import a from 'a'\nimport { Badge"],
      imports("import a from 'a'"),
      imports("import a from 'a'"),
    ],
    [
      'names that both take from a new module',
      'card.jsx',
      imports("import { a, b } from 'x'"),
      imports("import { b, c } from 'x'"),
      imports("import { b, c, a } from 'x'"),
    ],
    [
      'names that both add to one import',
      'card.jsx',
      ['{ money }', '{ money, tax }'],
      ['{ money }', '{ money, round }'],
      ['{ money }', '{ money, round, tax }'],
    ],
    [
      'attributes that both add',
      'card.jsx',
      ['<h2>', '<h2 lang="en">'],
      ['<h2>', '<h2 dir="ltr">'],
      ['<h2>', '<h2 dir="ltr" lang="en">'],
    ],
    [
      'one attribute that both add, at different places',
      'card.jsx',
      ['<section ', '<section hidden '],
      ['"first"', '"first" hidden'],
      ['"first"', '"first" hidden'],
    ],
    [
      'keys that both add at the end',
      'en.json',
      ['"Pay"', '"Pay",\n  "a": "A"'],
      ['"Pay"', '"Pay",\n  "b": "B"'],
      ['"Pay"', '"Pay",\n  "b": "B",\n  "a": "A"'],
    ],
    [
      'a new key after one that is deleted',
      'en.json',
      ['"Pay"', '"Pay",\n  "a": "A"'],
      ['},\n  "pay": "Pay"', '}'],
      ['"pay": "Pay"', '"a": "A"'],
    ],
    [
      'a deleted item of a list that is wrapped',
      'card.jsx',
      ['        <li>Help</li>\n', ''],
      [LIST, inside(ALL)],
      [LIST, inside(['Home', 'Orders'])],
    ],
    [
      'a new item of a list that is wrapped',
      'card.jsx',
      ['<li>Help', '<li>Jobs</li>\n        <li>Help'],
      [LIST, inside(ALL)],
      [LIST, inside(['Home', 'Orders', 'Jobs', 'Help'])],
    ],
    [
      "the release's new item of a list that the fork wrapped",
      'card.jsx',
      [LIST, wrapped(LIST)],
      ['<li>Help', '<li>Jobs</li>\n        <li>Help'],
      [LIST, wrapped(LIST.replace('<li>Help', '<li>Jobs</li>\n        <li>Help'))],
    ],
    [
      'an edit of code that moves to another function',
      'card.jsx',
      ['Orders', 'Purchases'],
      [
        LIST,
        '      <Menu />\n',
        'export function',
        `const Menu = () => (\n${LIST.replace(/^ {4}/gm, '')})\n\nexport function`,
      ],
      [
        LIST,
        '      <Menu />\n',
        'export function',
        `const Menu = () => (\n${LIST.replace('Orders', 'Purchases').replace(/^ {4}/gm, '')})\n\nexport function`,
      ],
    ],
    [
      'a comment on a statement that moves',
      'card.jsx',
      ['  const options', '  // For the badge.\n  const options'],
      [
        "  const options = { size: 'small', round: true }\n",
        '',
        '  const total',
        "  const options = { size: 'small', round: true }\n  const a = 1\n  const total",
        'total)\n',
        'total)\n',
      ],
      [
        "  const options = { size: 'small', round: true }\n",
        '',
        '  const total',
        "  // For the badge.\n  const options = { size: 'small', round: true }\n  const a = 1\n  const total",
      ],
    ],
    [
      'a use of an import whose file moves',
      'card.jsx',
      ['<h2>{title}', '<h2>{title}{money(price)}'],
      ['../money', '../lib/money'],
      ['<h2>{title}', '<h2>{title}{money(price)}', '../money', '../lib/money'],
    ],
    [
      'a new key of an object that is put on several lines',
      'card.jsx',
      ['true }', 'true, wide: 1 }'],
      ["{ size: 'small', round: true }", "{\n    size: 'small',\n    round: true,\n  }"],
      ["{ size: 'small', round: true }", "{\n    size: 'small',\n    round: true,\n    wide: 1,\n  }"],
    ],
    [
      'a change that the release took over',
      'card.jsx',
      [LIST, wrapped(LIST.replace('Home', 'Start'))],
      [LIST, wrapped(LIST)],
      [LIST, wrapped(LIST.replace('Home', 'Start'))],
    ],
  ])('%s', (_, file, ours, theirs, both) => {
    expect(run(file, ours, theirs)).toEqual({ text: edited(FILES[file], both), conflicts: [], reasons: [] })
  })

  it.each([
    ['card.jsx', 'babel', ["'small'", "'large'", 'Orders', 'Purchases', '        <li>Help</li>\n', '']],
    ['Card.vue', 'vue', ['your order', 'your custom', 'red', 'blue']],
    ['card.css', 'css', ['red', 'blue']],
    ['en.json', 'json', ['"Pay"', '"Pay now",\n  "back": "Back"']],
  ])("a release that only reformats %s, in the release's formatting", async (file, parser, edit) => {
    const reformat = (text) => format(text, { parser, useTabs: true, printWidth: 28, arrowParens: 'avoid' })
    const [base, ours] = [FILES[file], edited(FILES[file], edit)]
    expect(merge({ file, base, ours, theirs: await reformat(base) }).text).toBe(await reformat(ours))
  })
})

describe('a merge gives a small conflict for', () => {
  const TOTAL = 'price * 2'
  const NEW_LINE = (code) => ['  return (', `  ${code}\n  return (`]

  it.each([
    [
      'one string',
      'card.jsx',
      ['On sale', 'Deal'],
      ['On sale', 'Offer'],
      /same code/,
      [['<Badge text="Deal" options={options} />'], ['<Badge text="Offer" options={options} />']],
    ],
    [
      'two parts of one sum',
      'card.jsx',
      [TOTAL, 'price * 3'],
      [TOTAL, 'price + 2'],
      /same code/,
      [['const total = price * 3'], ['const total = price + 2']],
    ],
    [
      'a number that the release scales',
      'card.jsx',
      [TOTAL, 'price * 3'],
      [TOTAL, 'price * 2 * 100'],
      /same code/,
      [['const total = price * 3'], ['const total = price * 2 * 100']],
    ],
    [
      'arguments that shift',
      'card.jsx',
      [', total)', ', total, true)'],
      ["'card', total", 'total'],
      /same code/,
      [["track('card', total, true)"], ['track(total)']],
    ],
    [
      'an edit of what the release deletes',
      'card.jsx',
      ['Orders', 'Purchases'],
      ['        <li>Orders</li>\n        <li>Help</li>\n', ''],
      /deleted/,
      [['<li>Purchases</li>'], []],
    ],
    [
      'a deletion of what the release edits',
      'card.jsx',
      ['        <li>Orders</li>\n', ''],
      ['<li>Orders', '<li hidden>Orders'],
      /deleted/,
      [[], ['<li hidden>Orders</li>']],
    ],
    [
      'items that both add at one place',
      'card.jsx',
      ['<li>Help', '<li>A</li>\n        <li>Help'],
      ['<li>Help', '<li>B</li>\n        <li>Help'],
      /same place/,
      [['<li>A</li>'], ['<li>B</li>']],
    ],
    [
      'an attribute that both add',
      'card.jsx',
      ['<h2>', '<h2 id="a">'],
      ['<h2>', '<h2 id="b">'],
      /`id`/,
      [['<h2 id="a">{title}</h2>'], ['<h2 id="b">{title}</h2>']],
    ],
    [
      'a key that both add, far apart',
      'en.json',
      ['{\n  "cart"', '{\n  "back": "A",\n  "cart"'],
      ['"Pay"', '"Pay",\n  "back": "B"'],
      /`back`/,
      [['"back": "A"'], ['"back": "B"']],
    ],
    [
      'a key that both rename',
      'en.json',
      ['"pay"', '"buy"'],
      ['"pay"', '"order"'],
      /same code/,
      [['"buy": "Pay"'], ['"order": "Pay"']],
    ],
    [
      'a key that one adds and the other renames to',
      'en.json',
      ['{\n  "cart"', '{\n  "buy": "A",\n  "cart"'],
      ['"pay"', '"buy"'],
      /twice/,
    ],
    [
      'a variable that both declare',
      'card.jsx',
      NEW_LINE('const tax = 1'),
      ['  const total', '  const tax = 2\n  const total'],
      /`tax`/,
      [['const tax = 1'], ['const tax = 2']],
    ],
    [
      'a name that the release renames',
      'card.jsx',
      NEW_LINE('log(options)'),
      ['const options', 'const look', '{options}', '{look}'],
      /`options` is no longer/,
      [['log(options)'], []],
    ],
    [
      'a name that the release shadows',
      'card.jsx',
      ['<h2>{title}', '<h2>{money(1)}'],
      ['  const total', '  const money = 1\n  const total'],
      /`money` would mean/,
    ],
    [
      'a global that the release declares',
      'card.jsx',
      NEW_LINE('log(location)'),
      ['items }', 'items, location }'],
      /`location` would mean/,
    ],
    [
      'a name that comes from another library',
      'card.jsx',
      NEW_LINE('log(money(1))'),
      ["'../money'", "'accounting'"],
      /`money` would mean/,
      [['log(money(1))'], []],
    ],
    [
      'a name that passes to another variable',
      'card.jsx',
      NEW_LINE('log(total)'),
      ['const total = price * 2', 'const net = price * 2\n  const total = addTax(items)'],
      /`total` would mean/,
    ],
    [
      "the release's use of a name that the fork deletes",
      'card.jsx',
      ["import { money } from '../money'\n", '', '{money(total)}', 'Free'],
      ['<h2>{title}', '<h2>{title}{money(1)}'],
      /`money` is no longer/,
    ],
    [
      'a property that the release renames',
      'card.jsx',
      NEW_LINE('log(options.size)'),
      ['size:', 'scale:'],
      /`size` was renamed/,
      [['log(options.size)'], []],
    ],
    [
      'a prop that the release renames',
      'Card.vue',
      ['Thanks for your order', '{{ title }}'],
      ['title: string', 'heading: string', '{{ title }}', '{{ heading }}'],
      /`title`/,
    ],
    [
      'a loop variable that the release renames',
      'Card.vue',
      [' label=', ' :title="row.hint" label='],
      ['row in', 'line in', 'row.id', 'line.id', 'row.name', 'line.name'],
      /`row` is no longer/,
    ],
    [
      'a component that the release stops importing',
      'Card.vue',
      ['<p>', '<Tag />\n    <p>'],
      ["import Tag from './Tag.vue'", "import Chip from './Chip.vue'", '<Tag', '<Chip', '</Tag', '</Chip'],
      /`Tag` is no longer/,
    ],
    [
      'a variable that the release declares further down',
      'card.jsx',
      ['  track(', '  log(total)\n  track('],
      ['  const total = price * 2\n', '', "track('card', total)", "track('card')\n  const total = price * 2"],
      /`total` would be used before/,
    ],
    ['two parts of one value', 'card.css', ['0 var', '2px var'], ['--gap);', '--gap, 8px);'], /same code/],
    [
      'a variable that the release renames',
      'card.css',
      ['700;', '700;\n  gap: var(--gap);'],
      ['--gap:', '--space:', '(--gap)', '(--space)'],
      /`--gap`/,
      [['gap: var(--gap);'], []],
    ],
    [
      'a shorthand that would undo a new declaration',
      'card.css',
      ['  font-weight', '  border-top: 0;\n  font-weight'],
      ['700;', '700;\n  border: 1px;'],
      /border-top/,
    ],
  ])('%s', (_, file, ours, theirs, reason, sides) => {
    const { text, conflicts, reasons } = run(file, ours, theirs)
    const found = conflictsIn(text)
    expect(conflicts).toEqual(found.map(({ start }) => start))
    expect(reasons.join(' ')).toMatch(reason)
    const linesOf = (conflict) =>
      [conflict.ours, conflict.theirs].map(({ lines }) => lines.map((line) => line.trim()))
    if (sides) expect(found.map(linesOf)).toEqual([sides])
    else expect(found.length).toBeGreaterThan(0)
  })

  it('one expression, and merges the rest of its line into both sides', () => {
    const { text } = run(
      'card.jsx',
      ['"card" id', '"a" id', '<section', '<section hidden'],
      ['"card" id', '"b" id', '"first"', '"top"'],
    )
    const [{ ours, theirs }] = conflictsIn(text)
    expect([ours.lines, theirs.lines]).toEqual(
      ['a', 'b'].map((name) => [`    <section hidden className="${name}" id="top">`]),
    )
  })
})

describe('a merge', () => {
  it('knows an object by its own keys, when what it holds is wrapped in others like it', () => {
    const items = Array.from({ length: 9 }, (_, at) => ({ title: `Item ${at}`, text: `Text ${at}` }))
    const wrapped = [{ title: 'Outer', items: [{ title: 'Inner', items }] }]
    const [base, ours, theirs, both] = [
      { items },
      { isOpen: true, items },
      { items: wrapped },
      { isOpen: true, items: wrapped },
    ].map((rest) => JSON.stringify([{ title: 'First' }, { title: 'Menu', ...rest }], null, 2))
    expect(merge({ file: 'menu.json', base, ours, theirs }).text).toBe(both)
  })

  it('tells the syntax of a text that has no name', () => {
    const [ours, theirs] = ['a', 'b'].map((key) => WORDS.replace('"pay"', `"${key}": 1,\n  "pay"`))
    expect(mergeText(WORDS, ours, theirs)).toEqual({
      text: theirs.replace('"pay"', '"a": 1,\n  "pay"'),
      conflicts: [],
    })
  })

  it('merges a fork that does not parse by its tokens', () => {
    expect(run('card.jsx', ['<h2>', '<h2'], ['Help', 'Support']).text).toBe(
      edited(CARD, ['<h2>', '<h2', 'Help', 'Support']),
    )
  })

  it('merges a file past the limit by lines, and still finds a key that is there twice', () => {
    const rows = Array.from(
      { length: LIMITS.mergeSize / 40 },
      (_, at) => `  "key${at}": "${'x'.repeat(30)}",\n`,
    )
    const base = `{\n${rows.join('')}  "last": 0\n}\n`
    const adding = (key, place) => base.replace(`  "${place}"`, `  "${key}": "${place}",\n  "${place}"`)
    const both = (key) =>
      merge({ file: 'en.json', base, ours: adding('a', 'key5'), theirs: adding(key, 'last') })
    expect(both('b').text).toBe(adding('a', 'key5').replace('  "last"', '  "b": "last",\n  "last"'))
    expect(both('a')).toMatchObject({ conflicts: [7], reasons: ['`a` would be there twice.'] })
  })

  it('merges code that is nested too deeply to read', () => {
    const base = `first(1)\n\nexport default ${'['.repeat(20_000)}${']'.repeat(20_000)}\n\nlast(1)\n`
    const [ours, theirs] = [base.replace('first(1)', 'first(2)'), base.replace('last(1)', 'last(2)')]
    expect(merge({ file: 'a.js', base, ours, theirs }).text).toBe(ours.replace('last(1)', 'last(2)'))
  })

  it("reads this project's sources into trees that leave out only formatting", () => {
    const files = ['src/forks', 'playground/storefront/src', 'test/fixtures/vue'].flatMap((folder) =>
      readdirSync(join(repository, folder), { recursive: true })
        .filter((file) => /\.(?:[jt]sx?|vue|css|json)$/.test(file))
        .map((file) => join(repository, folder, file)),
    )
    expect(files.length).toBeGreaterThan(40)
    const essence = (text) => text.replace(/[\s,;()|]/g, '')
    for (const file of files) {
      const text = readFileSync(file, 'utf8')
      const { nodes, errors } = readFile(file, text)
      const leaves = nodes
        .filter(({ value }) => value !== undefined)
        .map(({ from, to }) => text.slice(from, to))
      expect([file, errors, essence(leaves.join(''))]).toEqual([file, [], essence(text)])
    }
  })
})

describe('canKeepBoth', () => {
  const offers = (file, ours, theirs) => {
    const { text, conflicts } = run(file, ours, theirs)
    return conflicts.map((line) => canKeepBoth(file, text, line))
  }

  it('allows two new items', () => {
    const adding = (name) => ['<li>Help', `<li>${name}</li>\n        <li>Help`]
    expect(offers('card.jsx', adding('A'), adding('B'))).toEqual([true])
  })

  it.each([
    ['a key', 'en.json', ['"Cart"', '"A"'], ['"Cart"', '"B"']],
    ['a variable', 'card.jsx', ['* 2', '* 3'], ['* 2', '* 4']],
    ['an opening tag', 'card.jsx', ['"first"', '"a"'], ['"first"', '"b"']],
    ['a declaration', 'card.css', ['red', 'blue'], ['red', 'green']],
  ])('refuses to repeat %s', (_, file, ours, theirs) => {
    expect(offers(file, ours, theirs)).toEqual([false])
  })
})
