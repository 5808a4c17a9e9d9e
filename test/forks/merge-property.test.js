/**
 * Both sides edit a model of a page, in which each part has an identity. To make both edits in the model gives the
 * right result, which the merge must reach from the three texts alone, or else mark a conflict.
 */
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { conflictsIn, merge } from '../../dist/compiler.js'

const shape = fc.letrec((tie) => ({
  item: fc.record({
    tag: fc.constantFrom('div', 'div', 'p', 'Box'),
    isStyled: fc.boolean(),
    items: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('item'), { minLength: 2, maxLength: 4 })),
  }),
})).item

function modelOf(shapes) {
  let count = 0
  // Tags and the class repeat, as in real pages, and only the words tell two items apart.
  const build = ({ tag, isStyled, items }) => {
    const id = `n${count++}`
    const attributes = { ...(isStyled && { role: 'row' }), title: `Title ${id}` }
    return { id, tag, attributes, text: items.length ? undefined : `Text ${id}`, items: items.map(build) }
  }
  return build({ tag: 'main', items: shapes })
}

const partsOf = (node) => [node, ...node.items.flatMap(partsOf)]
const find = (root, id) => partsOf(root).find((node) => node.id === id)
const parentOf = (root, id) => partsOf(root).find(({ items }) => items.some((item) => item.id === id))
const fresh = (id, items = []) => ({
  id,
  tag: 'div',
  attributes: { title: `Title ${id}` },
  text: items.length ? undefined : `Text ${id}`,
  items,
})

function replace(root, id, make) {
  const { items } = parentOf(root, id)
  const at = items.findIndex((item) => item.id === id)
  items.splice(at, 1, ...make(items[at]))
}

/** Each takes the page, the part to edit, a new name and a second part. */
const OPERATIONS = {
  reword: (root, id, name) => (find(root, id).text &&= `Words ${name}`),
  restyle: (root, id, name) => (find(root, id).attributes.role = `cell ${name}`),
  attribute: (root, id, name) => (find(root, id).attributes[name] = 'on'),
  remove: (root, id) => replace(root, id, () => []),
  insert: (root, id, name) => replace(root, id, (item) => [item, fresh(name)]),
  wrap: (root, id, name) => replace(root, id, (item) => [fresh(name, [item])]),
  wrapItems(root, id, name) {
    const parent = parentOf(root, id)
    parent.items = [fresh(name, parent.items)]
  },
  move(root, id, _, otherId) {
    const item = find(root, id)
    if (find(item, otherId)) return
    replace(root, id, () => [])
    replace(root, otherId, (other) => [other, item])
  },
}

const operations = fc.array(
  fc.record({ kind: fc.constantFrom(...Object.keys(OPERATIONS)), part: fc.nat(), other: fc.nat() }),
  { minLength: 1, maxLength: 2 },
)

/** It gives nothing if an edit has lost its part. */
function apply(model, ...lists) {
  const root = structuredClone(model)
  for (const { kind, id, name, otherId } of lists.flat()) {
    if (!find(root, id) || (kind === 'move' && !find(root, otherId))) return undefined
    OPERATIONS[kind](root, id, name, otherId)
  }
  return root
}

const indented = (lines, step) => lines.map((line) => step + line)
const listed = (entries) =>
  entries.flatMap((lines, at) => (at < entries.length - 1 ? lines.with(-1, `${lines.at(-1)},`) : lines))

function markup(node, style) {
  const { tag, attributes, text, items } = node
  const written = Object.entries(attributes).map(
    ([name, value]) => `${name}=${style.quote}${value}${style.quote}`,
  )
  const content = text ? [text] : items.flatMap((item) => markup(item, style))
  if (style.isTall)
    return [`<${tag}`, ...indented(written, style.step), '>', ...indented(content, style.step), `</${tag}>`]
  const opening = `<${[tag, ...written].join(' ')}>`
  return text ? [`${opening}${text}</${tag}>`] : [opening, ...indented(content, style.step), `</${tag}>`]
}

function data({ tag, attributes, text, items }, style) {
  const keys = Object.entries({ tag, ...attributes }).map(([name, value]) => [`"${name}": "${value}"`])
  const content = text
    ? [`"text": "${text}"`]
    : ['"items": [', ...indented(listed(items.map((item) => data(item, style))), style.step), ']']
  return ['{', ...indented(listed([...keys, content]), style.step), '}']
}

const LANGUAGES = {
  'page.jsx': (root, style) => [
    'export const Page = () => (',
    ...indented(markup(root, style), style.step),
    `)${style.end}`,
  ],
  'Page.vue': (root, style) => ['<template>', ...indented(markup(root, style), style.step), '</template>'],
  'page.json': data,
}
const PLAIN = { quote: '"', step: '  ', end: '', isTall: false }
const styles = fc.constantFrom(PLAIN, PLAIN, { quote: "'", step: '\t', end: ';', isTall: true })

/** Attributes have no order, and the fork's new lines keep their own formatting. */
const essence = (text) =>
  text
    .replaceAll("'", '"')
    .replace(/(?:\s*"?\w+(?:=|": )"[^"]*",?)+/g, (run) =>
      run
        .match(/\w+(?:=|": )"[^"]*"/g)
        .sort()
        .join(),
    )
    .replace(/[\s;]/g, '')

describe.each(Object.keys(LANGUAGES))('a merge of %s', (file) => {
  it('gives the right result or a conflict, and seldom a conflict', () => {
    const tally = { merged: 0, conflicts: 0 }
    const property = fc.property(
      fc.array(shape, { minLength: 2, maxLength: 4 }),
      operations,
      operations,
      styles,
      (shapes, ourList, theirList, style) => {
        const model = modelOf(shapes)
        const ids = partsOf(model)
          .slice(1)
          .map(({ id }) => id)
        const named = (list, side) =>
          list.map(({ kind, part, other }, at) => ({
            kind,
            id: ids[part % ids.length],
            otherId: ids[other % ids.length],
            name: `${side}${at}`,
          }))
        const [ourEdits, theirEdits] = [named(ourList, 'ours'), named(theirList, 'theirs')]
        const [ours, theirs] = [apply(model, ourEdits), apply(model, theirEdits)]
        fc.pre(ours !== undefined && theirs !== undefined)
        const write = (root, how = PLAIN) => `${LANGUAGES[file](root, how).join('\n')}\n`
        const { text, conflicts } = merge({
          file,
          base: write(model),
          ours: write(ours),
          theirs: write(theirs, style),
        })

        const rights = [apply(model, ourEdits, theirEdits), apply(model, theirEdits, ourEdits)].map(
          (root) => root && essence(write(root)),
        )
        const commute = rights[0] !== undefined && rights[0] === rights[1]
        if (commute) tally[conflicts.length ? 'conflicts' : 'merged']++
        if (commute && !conflicts.length) expect(essence(text)).toBe(rights[0])

        // In any case, all that either side wrote is there, and what the fork deleted is not back outside the markers.
        const wordsOf = (root) => write(root).match(/\b(?:\w+ )?(?:ours|theirs)\d\b/g) ?? []
        for (const word of [...wordsOf(ours), ...wordsOf(theirs)]) expect(text).toContain(word)
        const marked = conflictsIn(text)
        const outside = text
          .split('\n')
          .filter((_, at) => !marked.some(({ start, end }) => at + 1 >= start && at < end))
          .join('\n')
        for (const id of ids.filter((other) => !find(ours, other)))
          expect(outside).not.toMatch(new RegExp(`${id}\\b`))
      },
    )
    fc.assert(property, { seed: Number(process.env.SEED ?? 20), numRuns: Number(process.env.RUNS ?? 500) })
    expect(tally.conflicts / tally.merged).toBeLessThan(0.15)
  })
})
