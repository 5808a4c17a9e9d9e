/** Reads CSS, and as much of Sass and Less as is shaped like it. */
import { parse, type ChildNode, type Container } from 'postcss'
import { collapseSpace, COMMENT, Node, PUNCTUATION, treeOf, type Reader } from './tree.js'

const VALUE_TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\*[^]*?\*\/|url\([^)"']*\)|[,()/]|[^\s,()/"']+/g
const VARIABLE = /^(?:--|\$)[\w-]+$/

/** Formatters change quotes, the case of colours and the zero before a point. */
const plainValue = (token: string): string =>
  /^["']/.test(token)
    ? `"${token.slice(1, -1)}"`
    : token.replace(/^#[\da-f]+$/i, (colour) => colour.toLowerCase()).replace(/^(-?)\.(?=\d)/, '$10.')

const plainSelector = (selector: string): string =>
  collapseSpace(selector)
    .replace(/ ?([,>+~{]) ?/g, '$1')
    .replace(/: (?=[^{]*\))/g, ':')
    .replaceAll("'", '"')

/** Reads the stylesheet in a stretch of a file. */
export function readStylesheet(text: string, start: number, end: number): Node {
  const extentOf = ({ source }: ChildNode): [number, number] => [
    start + source!.start!.offset,
    start + source!.end!.offset,
  ]
  const punctuation = (at: number): Node => new Node(PUNCTUATION, '', at, at + 1, text[at])

  function readValue(from: number, to: number): Node {
    const tokens = [...text.slice(from, to).matchAll(VALUE_TOKEN)].map(({ 0: token, index }) => {
      const leaf = new Node('token', 'tokens', from + index, from + index + token.length, plainValue(token))
      if (VARIABLE.test(token)) leaf.name = { text: token, role: 'member' }
      return leaf
    })
    const value = new Node('value', 'value', tokens[0]?.start ?? to, tokens.at(-1)?.end ?? to)
    value.formula = 'operation'
    return value.holding(tokens)
  }

  function readItem(item: ChildNode): Node {
    const [from, to] = extentOf(item)
    if (item.type === 'comment') return new Node(COMMENT, '', from, to, collapseSpace(text.slice(from, to)))
    const node = new Node(item.type, 'items', from, to)
    node.item = 'plain'
    node.order = item.type === 'atrule' && /^(?:import|use)$/.test(item.name) ? 'first' : 'free'
    const lastOfContent = text[to - 1] === ';' ? to - 1 : to

    if (item.type === 'decl') {
      const colon = text.indexOf(':', from + item.prop.length)
      const written = text.slice(from, colon).trimEnd()
      const property = new Node('key', 'key', from, from + written.length, written)
      if (VARIABLE.test(written)) property.name = { text: written, role: 'key' }
      node.key = written
      return node.holding([property, punctuation(colon), readValue(colon + 1, lastOfContent)])
    }

    const [first] = item.nodes ?? []
    const brace = item.nodes && text.lastIndexOf('{', first ? extentOf(first)[0] : to)
    const head = text.slice(from, brace ?? lastOfContent).trimEnd()
    const selector = new Node('selector', 'key', from, from + head.length, plainSelector(head))
    node.key = selector.value
    const block = item.nodes ? [punctuation(brace!), ...readItems(item), punctuation(to - 1)] : []
    return node.holding([selector, ...block])
  }

  const readItems = ({ nodes = [] }: Container): Node[] => nodes.map(readItem)

  try {
    const sheet = parse(text.slice(start, end), { map: false })
    return new Node('stylesheet', 'style', start, end).holding(readItems(sheet))
  } catch (error) {
    const offset = (error as { input?: { offset?: number } }).input?.offset
    throw Object.assign(error as Error, { pos: offset === undefined ? undefined : start + offset })
  }
}

export const readStyle: Reader = (text) => treeOf(text, readStylesheet(text, 0, text.length))
