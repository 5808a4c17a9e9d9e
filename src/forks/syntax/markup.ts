/**
 * Reads Vue files, and SVG and HTML whose tags are all closed. Vue's own parser needs a page to run in a browser,
 * and drops the positions of quotes and brackets, which a merge prints from.
 */
import { readLines } from './plain.js'
import { DIALECTS, readExpression, readProgram, type Embedding } from './script.js'
import { readStylesheet } from './style.js'
import { COMMENT, Node, PUNCTUATION, STRING, TEXT, treeOf, type ParseError, type Reader } from './tree.js'

const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/
/** The elements whose white space counts, or whose content is no markup. */
const VERBATIM = /^(?:script|style|pre|textarea)$/
const DIRECTIVE = /^(?:v-|[:@#])/

const TAG_NAME = /[^\s/>]+/y
const ATTRIBUTE_NAME = /[^\s/>=]+/y
const ATTRIBUTE_VALUE = /"[^"]*"|'[^']*'|[^\s>]+/y
const NOTE = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<[!?][^>]*>/y
const WORDS = /(?:[^<{ \t\n]|<(?![a-z/!?])|\{(?!\{)|[ \t\n]+(?![ \t\n]|<[a-z/!?]|\{\{|$))+/iy
const SPACE = /[ \t\n]*/y

const plainWords = (text: string): string => text.replace(/[ \t\n]+/g, ' ')
const pascalCase = (tag: string): string => tag.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase())

class MarkupReader {
  private at = 0
  private readonly text: string
  private readonly root: Node
  private readonly errors: ParseError[] = []

  constructor(text: string) {
    this.text = text
    this.root = new Node('markup', '', 0, text.length)
  }

  private fail(): never {
    throw Object.assign(new SyntaxError('The markup is not well formed.'), { pos: this.at })
  }

  private peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at
    return pattern.exec(this.text)?.[0]
  }

  private isAt(token: string): boolean {
    this.at += this.peek(SPACE)!.length
    return this.text.startsWith(token, this.at)
  }

  private take(type: string, field: string, written = this.fail() as string, value = written): Node {
    return new Node(type, field, this.at, (this.at += written.length), value)
  }

  private punctuation(token: string, value = token): Node {
    return this.isAt(token) ? this.take(PUNCTUATION, '', token, value) : this.fail()
  }

  /** Reads up to `end` as code, and where that fails, as lines of tokens. */
  private embedded(end: number, scope: Node, read: (embedding: Embedding) => Node): Node {
    const start = this.at
    this.at = end
    try {
      return read({ text: this.text, start, end, scope, errors: this.errors })
    } catch (error) {
      this.errors.push({ kind: 'unread', offset: (error as { pos?: number }).pos ?? start })
      return readLines(this.text, start, end)
    }
  }

  /** The value of `v-for`, such as `(item, index) in items`. */
  private readLoop(end: number, element: Node): Node[] | undefined {
    const found = /^(\s*\(?)([^]*?)\)?\s+(in|of)\s/.exec(this.text.slice(this.at, end))
    if (!found) return undefined
    const opening = found[1]!.endsWith('(') ? [this.punctuation('(')] : []
    const names = this.embedded(
      this.at + found[2]!.length + (opening.length ? 0 : found[1]!.length),
      element,
      (code) => readExpression(code, true),
    )
    const closing = opening.length ? [this.punctuation(')')] : []
    const keyword = this.punctuation(found[3]!)
    return [...opening, names, ...closing, keyword, this.embedded(end, element, readExpression)]
  }

  private readValue(name: string, element: Node): Node[] {
    const written = this.peek(ATTRIBUTE_VALUE) ?? this.fail()
    const quote = /^["']/.exec(written)?.[0]
    if (!quote || !DIRECTIVE.test(name) || !written.slice(1, -1).trim()) {
      const value = quote ? written.slice(1, -1) : written
      return [this.take(STRING, 'value', written, name === 'class' ? plainWords(value).trim() : value)]
    }
    const end = this.at + written.length - 1
    const opening = this.punctuation(quote, '"')
    const read = (code: Embedding): Node =>
      /^(?:@|v-on:)/.test(name) && /;/.test(written)
        ? readProgram(code, DIALECTS.ts)
        : readExpression(code, /^(?:#|v-slot)/.test(name))
    const code = (name === 'v-for' && this.readLoop(end, element)) || [this.embedded(end, element, read)]
    return [opening, ...code, this.punctuation(quote, '"')]
  }

  private readAttribute(element: Node): Node {
    const name = this.take('tag', 'key', this.peek(ATTRIBUTE_NAME))
    const children = [name]
    if (this.isAt('=')) {
      children.push(this.punctuation('='))
      this.isAt('')
      children.push(...this.readValue(name.value!, element))
    }
    const attribute = new Node('attribute', 'attributes', name.start, children.at(-1)!.end).holding(children)
    // Vue joins `class` with `:class`, and any other attribute is the same one whether it is bound or not.
    const key = name.value!.replace(/^v-bind:/, ':').replace(/^v-on:/, '@')
    attribute.key = /^:(?:class|style)$/.test(key) ? key : key.replace(/^:/, '')
    attribute.item = 'plain'
    attribute.order = key === 'v-bind' ? undefined : 'free'
    return attribute
  }

  private readVerbatim(tag: string, language: string | undefined): Node {
    const end = this.text.indexOf(`</${tag}`, this.at)
    if (end < 0) this.fail()
    if (tag === 'script') {
      const dialect = language === 'ts' ? DIALECTS.ts : DIALECTS.tsx
      return this.embedded(end, this.root, (code) => readProgram(code, dialect))
    }
    if (tag === 'style' && !/^(?:sass|styl)/.test(language ?? ''))
      return this.embedded(end, this.root, ({ text, start }) => readStylesheet(text, start, end))
    if (tag === 'pre' || tag === 'textarea')
      return this.take('verbatim', 'children', this.text.slice(this.at, end))
    return this.embedded(end, this.root, ({ text, start }) => readLines(text, start, end))
  }

  private readElement(isTopLevel: boolean): Node {
    const element = new Node('element', 'children', this.at, this.at)
    const children = [this.punctuation('<'), this.take('tag', 'name', this.peek(TAG_NAME))]
    const tag = children[1]!.value!
    if (/[A-Z-]/.test(tag)) children[1]!.name = { text: pascalCase(tag), role: 'use' }
    while (!this.isAt('>') && !this.isAt('/>')) children.push(this.readAttribute(element))
    const attribute = (key: string): Node | undefined => children.find((child) => child.key === key)
    const language = attribute('lang')?.children[2]?.value

    if (this.isAt('/>')) children.push(this.punctuation('/>', '>'))
    else if (VOID.test(tag)) children.push(this.punctuation('>'))
    else {
      children.push(this.punctuation('>'))
      const isVerbatim =
        VERBATIM.test(tag) || (isTopLevel && (tag === 'i18n' || (language ?? 'html') !== 'html'))
      children.push(...(isVerbatim ? [this.readVerbatim(tag, language)] : this.readContent(false)))
      children.push(this.punctuation('</'))
      const closing = this.peek(TAG_NAME)
      if (closing?.toLowerCase() !== tag.toLowerCase()) this.fail()
      children.push(this.take('tag', 'name', closing, tag), this.punctuation('>'))
    }
    if (isTopLevel) {
      element.order = 'free'
      element.key = [tag, ...['setup', 'scoped'].filter(attribute)].join(' ')
    }
    element.end = this.at
    return element.holding(children)
  }

  private readInterpolation(): Node {
    const opening = this.punctuation('{{')
    const end = this.text.indexOf('}}', this.at)
    if (end < 0) this.fail()
    const children = [opening, this.embedded(end, this.root, readExpression), this.punctuation('}}')]
    return new Node('interpolation', 'children', opening.start, this.at).holding(children)
  }

  private readContent(isTopLevel: boolean): Node[] {
    const children: Node[] = []
    while (!this.isAt('</') && this.at < this.text.length) {
      const note = this.peek(NOTE)
      if (note) {
        children.push(this.take(COMMENT, '', note, plainWords(note)))
        continue
      }
      const words = this.peek(WORDS)
      let child: Node
      if (words) child = this.take(TEXT, 'children', words, plainWords(words))
      else child = this.isAt('{{') ? this.readInterpolation() : this.readElement(isTopLevel)
      child.item = 'plain'
      children.push(child)
    }
    return children
  }

  read(): ReturnType<Reader> {
    const children = this.readContent(true)
    if (this.at < this.text.length) this.fail()
    return treeOf(this.text, this.root.holding(children), this.errors)
  }
}

export const readMarkup: Reader = (text) => new MarkupReader(text).read()
