/** Makes a script safe inside a `<script>` element and under any charset, without changing what it does. */
import { parse, tokTypes, type Comment, type Token } from 'acorn'
import { MagicString } from 'magic-string'
import { freshName } from '../fingerprint.js'
import { parentOf, walk, type Node } from '../../analysis/syntax-tree.js'

const UNSAFE = /<\/?script|<!--|[^\t\n -~]|source(?:Mapping)?URL=/i

const unit = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`

const literal = (value: string): string =>
  JSON.stringify(value).replace(/<(?=\/?script|!--)|[^ -~]|(?<=source(?:Mapping)?URL)=/gi, unit)

/** The edits that a script needs, or nothing if it needs none. */
export function escapeScript(code: string): MagicString | undefined {
  if (!UNSAFE.test(code)) return undefined
  const tokens: Token[] = []
  const comments: Comment[] = []
  const program = parse(code, { ecmaVersion: 'latest', onToken: tokens, onComment: comments })
  const output = new MagicString(code)
  const isUnsafe = ({ start, end }: { start: number; end: number }): boolean =>
    UNSAFE.test(code.slice(start, end))

  const cache = freshName('$t', code)
  let sites = 0
  const lowered = new Set<Node>()
  walk(program as Node, (node) => {
    if (node.type === 'Literal' && isUnsafe(node)) {
      const regex = 'regex' in node && node.regex
      // An escape would show in `source`.
      const text = regex
        ? `/./.constructor(${literal(regex.pattern)}, "${regex.flags}")`
        : literal(node.value as string)
      output.update(node.start, node.end, regex ? ` ${text}` : text)
    } else if (node.type === 'TaggedTemplateExpression' && node.quasi.quasis.some(isUnsafe)) {
      // A tag can read the raw text, so the template becomes a call, with one strings object for each site.
      const { quasis, start, end } = node.quasi
      const list = (key: 'cooked' | 'raw'): string =>
        `[${quasis.map(({ value }) => (value[key] == null ? 'void 0' : literal(value[key]))).join(', ')}]`
      const strings = `${cache}(${sites++}, ${list('cooked')}, ${list('raw')})`
      lowered.add(node.quasi)
      quasis.forEach((quasi, at) => {
        const [first, last] = [at === 0, at === quasis.length - 1]
        const text = (first ? `(${strings}` : ')') + (last ? ')' : ', (')
        output.update(first ? start : quasi.start - 1, last ? end : quasi.end + 2, text)
      })
    } else if (node.type === 'TemplateElement' && isUnsafe(node) && !lowered.has(parentOf(node))) {
      output.update(node.start, node.end, literal(node.value.cooked!).slice(1, -1).replace(/[`$]/g, '\\$&'))
    }
  })

  for (const comment of comments.filter(isUnsafe)) {
    const text = code.slice(comment.start, comment.end).replace(/[\u2028\u2029\r]/g, '\n')
    output.update(comment.start, comment.end, text.replace(new RegExp(UNSAFE, 'gi'), '?'))
  }
  let previous = 0
  for (const token of [...tokens, ...comments].sort((a, b) => a.start - b.start || a.end - b.end)) {
    const { start, end } = token
    const gap = code.slice(previous, start)
    if (UNSAFE.test(gap))
      output.update(previous, start, gap.replace(/[\u2028\u2029\r]/g, '\n').replace(/[^\n]/g, ' '))
    previous = end
    if ((token.type === tokTypes.name || token.type === tokTypes.privateId) && isUnsafe(token)) {
      const name = code
        .slice(start, end)
        .replace(/[^ -~]/gu, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`)
      output.update(start, end, name)
    } else if (token.type === tokTypes.relational || token.type === tokTypes.bitShift) {
      if (/^(?:\/?script|!--)/i.test(code.slice(end, end + 7))) output.appendLeft(end, ' ')
    }
  }

  if (sites) {
    const make =
      '(all => (site, text, raw) => all[site] || (all[site] = Object.freeze(Object.defineProperty(text, "raw", { value: Object.freeze(raw) }))))([])'
    output.prepend(`{ const ${cache} = ${make};\n`).append('}\n')
  }
  return output
}
