/** Reads JavaScript, TypeScript, JSX and JSON. */
import { parse, parseExpression, type ParserOptions, type ParserPlugin } from '@babel/parser'
import { parse as parseJson, type ParseError as JsonError } from 'jsonc-parser'
import { describeItem, nameOf, placeInside, placeOfChild, type Place, type Syntax } from './script-names.js'
import {
  collapseSpace,
  COMMENT,
  Node,
  PUNCTUATION,
  STRING,
  TEMPLATE_LINE,
  TEXT,
  treeOf,
  type ParseError,
  type Reader,
} from './tree.js'

const COMMON: ParserPlugin[] = ['decorators-legacy', 'decoratorAutoAccessors', 'deprecatedImportAssert']
export const DIALECTS = {
  tsx: [...COMMON, 'typescript', 'jsx'],
  ts: [...COMMON, 'typescript'],
  flow: [...COMMON, 'flow', 'jsx'],
} satisfies Record<string, ParserPlugin[]>

const OPTIONS: ParserOptions = {
  sourceType: 'module',
  attachComment: false,
  errorRecovery: true,
  createParenthesizedExpressions: true,
  allowReturnOutsideFunction: true,
  allowUndeclaredExports: true,
}

/** What lies between the nodes of Babel's tree: comments, keywords and punctuation. */
const LOOSE_TOKEN = /\/\/.*|\/\*[^]*?\*\/|[\w$]+|\S/g
const LISTS_WITH_COMMAS = new Set(
  'arguments elements properties params parameters specifiers declarations elementTypes'.split(' '),
)
const FORMULAS = new Set(
  'Binary Logical Unary Update Assignment Member OptionalMember'
    .split(' ')
    .map((kind) => `${kind}Expression`),
)
const COMPARISON = /^(?:[<>]=?|[!=]==?|in)$/
const UNREAD_FIELDS = new Set(['loc', 'extra', 'errors', 'comments'])

const isSyntax = (value: unknown): value is Syntax => typeof (value as Syntax | null)?.type === 'string'

interface Part {
  syntax: Syntax
  /** The node of Babel's that holds it. */
  holder: Syntax
  field: string
  item: Node['item']
}

function kindOfItem(holder: Syntax, field: string, list: unknown[], { type }: Syntax): Node['item'] {
  // The commas of a list with holes say where its items are, so they stay in the tree.
  if (list.includes(null) || /^(?:Import|Export)(?:Default|Namespace)Specifier$/.test(type)) return undefined
  const hasCommas = LISTS_WITH_COMMAS.has(field) || type === 'TSEnumMember' || type === 'ImportAttribute'
  return hasCommas || holder.type === 'SequenceExpression' ? 'comma' : 'plain'
}

/** An element's tags are parts of the element, so that they cannot be matched apart from it. */
function addParts(holder: Syntax, parts: Part[]): Part[] {
  for (const field of Object.keys(holder)) {
    const value = holder[field]
    if (typeof value !== 'object' || !value || UNREAD_FIELDS.has(field)) continue
    if (Array.isArray(value)) {
      for (const syntax of value)
        if (isSyntax(syntax))
          parts.push({ syntax, holder, field, item: kindOfItem(holder, field, value, syntax) })
    } else if (!isSyntax(value)) continue
    else if (field.startsWith('opening') || field.startsWith('closing')) addParts(value, parts)
    else parts.push({ syntax: value, holder, field, item: undefined })
  }
  return parts
}

/** In `{ a }` and `import { a }` two nodes share one name, and the one that binds it is kept. */
function isShadowed({ syntax, holder, field }: Part): boolean {
  const twin =
    field === 'key' ? holder.value : field === 'imported' || field === 'exported' ? holder.local : null
  return isSyntax(twin) && twin.start === syntax.start
}

/** A space that shows on the page, however it is written. */
function spaceAt(start: number, end: number): Node {
  const space = new Node(PUNCTUATION, 'children', start, end, ' ')
  space.item = 'plain'
  return space
}

class ScriptReader {
  private readonly text: string

  constructor(text: string) {
    this.text = text
  }

  /** Adds the tokens that lie in a stretch between two nodes. */
  private addLoose(children: Node[], start: number, end: number, keepsSemicolons: boolean): void {
    if (start >= end) return
    const stretch = this.text.slice(start, end)
    LOOSE_TOKEN.lastIndex = 0
    for (let found; (found = LOOSE_TOKEN.exec(stretch));) {
      const [token] = found
      if (token === ';' && !keepsSemicolons) continue
      if (token === ',' && children.findLast(({ type }) => type !== COMMENT)?.item === 'comma') continue
      const at = start + found.index
      const isComment = token.length > 1 && token[0] === '/'
      const value = isComment ? collapseSpace(token) : token
      children.push(new Node(isComment ? COMMENT : PUNCTUATION, '', at, at + token.length, value))
    }
  }

  /** Space that has a line break in it does not show, and is only formatting. */
  private addJsxText(children: Node[], { start, end }: Syntax): void {
    const written = this.text.slice(start, end)
    const from = written.search(/[^ \t\n]|$/)
    let to = written.length
    while (to > from && ' \t\n'.includes(written[to - 1]!)) to--
    const shows = (space: string): boolean => space !== '' && !space.includes('\n')

    if (shows(written.slice(0, from))) children.push(spaceAt(start, start + from))
    if (from === to) return
    const value = written.slice(from, to).replace(/[ \t\n]+/g, ' ')
    const words = new Node(TEXT, 'children', start + from, start + to, value)
    words.item = 'plain'
    children.push(words)
    if (shows(written.slice(to))) children.push(spaceAt(start + to, end))
  }

  /** A template often holds a stylesheet or a page, whose lines change apart from each other. */
  private addTemplateLines(children: Node[], { start, end }: Syntax): void {
    for (const { 0: line, index } of this.text.slice(start, end).matchAll(/[^\n]+\n?|\n/g)) {
      const leaf = new Node(TEMPLATE_LINE, 'quasis', start + index, start + index + line.length, line)
      leaf.item = 'plain'
      children.push(leaf)
    }
  }

  private readName({ syntax, holder, field }: Part, place: Place): Node {
    const text = String(syntax.name ?? syntax.value)
    const isTag = syntax.type === 'JSXIdentifier' && field === 'name'
    const isOwn = isTag && (holder.type !== 'JSXOpeningElement' || /^[a-z]|-/.test(text))
    const name = isOwn ? undefined : nameOf(text, holder, field, place)
    const isKey = name?.role === 'key' || name?.role === 'member'
    const leaf = new Node(isTag ? 'tag' : isKey ? 'key' : 'name', field, syntax.start, syntax.end, text)
    leaf.name = name
    const extra = [syntax.typeAnnotation, syntax.optional, syntax.decorators].some(Boolean)
    if (!extra) return leaf

    // Babel counts a name's type as a part of the name.
    leaf.start = leaf.from = this.text.indexOf(
      text,
      (syntax.decorators as Syntax[])?.at(-1)?.end ?? leaf.start,
    )
    leaf.end = leaf.to = leaf.start + text.length
    const typed = this.readBranch(syntax, field, place)
    const children = typed.children.filter(({ start }) => start < leaf.start || start >= leaf.end)
    return typed.holding([...children, leaf].sort((a, b) => a.start - b.start))
  }

  private readBranch(syntax: Syntax, field: string, outer: Place): Node {
    const type = syntax.type === 'JSXFragment' ? 'JSXElement' : syntax.type
    return this.fill(new Node(type, field, syntax.start, syntax.end), syntax, outer)
  }

  private fill(node: Node, syntax: Syntax, outer: Place): Node {
    const { type } = node
    const inner = placeInside(syntax, node, outer)
    if (FORMULAS.has(type))
      node.formula = COMPARISON.test(String(syntax.operator)) ? 'comparison' : 'operation'

    const children: Node[] = []
    const keepsSemicolons = type === 'ForStatement'
    let at = syntax.start
    for (const part of addParts(syntax, []).sort((a, b) => a.syntax.start - b.syntax.start)) {
      if (
        isShadowed(part) ||
        part.syntax.type === 'EmptyStatement' ||
        part.syntax.type === 'JSXEmptyExpression'
      )
        continue
      node.start = Math.min(node.start, part.syntax.start)
      this.addLoose(children, at, part.syntax.start, keepsSemicolons)
      at = part.syntax.end
      if (part.syntax.type === 'JSXText') this.addJsxText(children, part.syntax)
      else if (part.syntax.type === 'TemplateElement') this.addTemplateLines(children, part.syntax)
      else {
        const child = this.read(part, placeOfChild(part.holder, part.field, outer, inner))
        child.item = part.item
        if (part.item) describeItem(child, part.syntax, part.holder, this.text)
        children.push(child)
      }
    }
    this.addLoose(children, at, syntax.end, keepsSemicolons)
    // A member of a type takes in the comma after it, and a union may start with its bar.
    if (type.endsWith('Signature') && children.at(-1)?.value === ',') children.pop()
    if (type === 'TSUnionType' && children[0]?.value === '|') children.shift()
    if (type === 'TSTypeParameter' && typeof syntax.name === 'string') {
      const leaf = children.find(({ value }) => value === syntax.name)!
      leaf.type = 'name'
      leaf.name = { text: syntax.name, role: 'declaration', scope: outer.block, meaning: 'type' }
    }
    return node.holding(children)
  }

  read(part: Part, place: Place): Node {
    const { syntax, holder, field } = part
    const leaf = (type: string, value: unknown): Node =>
      new Node(type, field, syntax.start, syntax.end, String(value))
    switch (syntax.type) {
      case 'Identifier':
      case 'JSXIdentifier':
        return this.readName(part, place)
      case 'StringLiteral':
      case 'DirectiveLiteral':
        return field === 'key' && !holder.computed ? this.readName(part, place) : leaf(STRING, syntax.value)
      case 'NumericLiteral':
      case 'BigIntLiteral':
      case 'BooleanLiteral':
        return leaf(syntax.type, syntax.value)
      case 'RegExpLiteral':
      case 'NullLiteral':
      case 'InterpreterDirective':
        return leaf(syntax.type, this.text.slice(syntax.start, syntax.end))
      case 'JSXExpressionContainer': {
        const isSpace = /^\{\s*(["']) \1\s*\}$/.test(
          this.text.slice(syntax.start, Math.min(syntax.end, syntax.start + 20)),
        )
        if (isSpace && field === 'children') return spaceAt(syntax.start, syntax.end)
        break
      }
      case 'ParenthesizedExpression':
      case 'TSParenthesizedType': {
        const inner = (syntax.expression ?? syntax.typeAnnotation) as Syntax
        const around = this.text.slice(syntax.start, inner.start) + this.text.slice(inner.end, syntax.end)
        if (around.includes('/')) break
        return Object.assign(this.read({ ...part, syntax: inner }, place), {
          start: syntax.start,
          end: syntax.end,
        })
      }
    }
    return this.readBranch(syntax, field, place)
  }

  /** `scope` takes the script's top-level names, where the script is a part of a larger file. */
  readProgram(program: Syntax, scope?: Node): Node {
    const node = new Node('Program', 'script', program.start, program.end)
    return this.fill(node, program, { block: scope ?? node, function: scope ?? node })
  }
}

export interface Embedding {
  /** The whole file, and the stretch of it to read. */
  text: string
  start: number
  end: number
  scope: Node
  errors: ParseError[]
}

const optionsFor = (plugins: ParserPlugin[], start: number): ParserOptions => ({
  ...OPTIONS,
  plugins,
  startIndex: start,
  startColumn: 0,
})

export function readProgram(
  { text, start, end, scope, errors }: Omit<Embedding, 'scope'> & { scope?: Node },
  plugins: ParserPlugin[],
): Node {
  const file = parse(text.slice(start, end), optionsFor(plugins, start))
  for (const { reasonCode, pos } of file.errors ?? []) errors.push({ kind: reasonCode, offset: pos })
  const program = { ...(file.program as unknown as Syntax), start, end }
  return new ScriptReader(text).readProgram(program, scope)
}

/** Reads an expression. With `declares` it is a list of parameters, whose names are declared in `scope`. */
export function readExpression({ text, start, end, scope }: Embedding, declares = false): Node {
  const code = text.slice(start, end)
  const place: Place = { block: scope, function: scope }
  const reader = new ScriptReader(text)
  if (!declares) {
    const syntax = parseExpression(code, optionsFor(DIALECTS.ts, start)) as unknown as Syntax
    return reader.readProgram({ type: 'Program', start, end, expression: syntax }, scope)
  }
  const arrow = parseExpression(`(${code})=>0`, optionsFor(DIALECTS.ts, start - 1)) as unknown as Syntax
  const syntax = { type: 'Parameters', start, end, params: arrow.params }
  return reader.read({ syntax, holder: arrow, field: 'parameters', item: undefined }, place)
}

export function scriptReader(plugins: ParserPlugin[]): Reader {
  const read: Reader = (text) => {
    const errors: ParseError[] = []
    return treeOf(text, readProgram({ text, start: 0, end: text.length, errors }, plugins), errors)
  }
  read.errorsIn = (text) => parse(text, optionsFor(plugins, 0)).errors ?? []
  return read
}

export const readJson: Reader = (text) => {
  const faults: JsonError[] = []
  parseJson(text, faults, { allowTrailingComma: true })
  if (faults[0]) throw Object.assign(new SyntaxError('This is not JSON.'), { pos: faults[0].offset })
  const scope = new Node('Program', '', 0, 0)
  return treeOf(text, readExpression({ text, start: 0, end: text.length, scope, errors: [] }))
}
