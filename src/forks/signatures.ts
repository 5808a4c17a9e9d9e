/** What a module's exported functions and components take, as far as its own text tells. */
import type { Signature } from '../compiler/read/fork-records.js'
import { readFile } from './syntax/read.js'
import { scopesOf } from './syntax/scopes.js'
import { isContent, STRING, within, type Node, type Tree } from './syntax/tree.js'

const FUNCTION = /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression)$/
const CLASS = /^Class(?:Declaration|Expression)$/

export const childrenAt = (node: Node | undefined, field: string): Node[] =>
  node?.children.filter((child) => child.field === field) ?? []

export const childAt = (node: Node | undefined, field: string): Node | undefined => childrenAt(node, field)[0]

/** The leaf that names a parameter or a variable, through its type and its default. */
export function nameIn(node: Node | undefined): Node | undefined {
  if (!node || node.name) return node
  if (node.type === 'Identifier') return node.children.find(({ name }) => name)
  return nameIn(node.type === 'AssignmentPattern' ? childAt(node, 'left') : childAt(node, 'argument'))
}

class SignatureReader {
  private readonly tree: Tree

  constructor(tree: Tree) {
    this.tree = tree
  }

  /** The declaration or the initial value that a name stands for. */
  private definitionOf(use: Node): Node | undefined {
    let holder = scopesOf(this.tree).declarationOf(use)?.parent
    if (holder?.type === 'Identifier') holder = holder.parent
    return holder?.type === 'VariableDeclarator' ? childAt(holder, 'init') : holder
  }

  /** The function or class at the heart of a value, as in `memo(forwardRef(Card))`. */
  private callableOf(value: Node | undefined, seen = new Set<Node>()): Node | undefined {
    if (!value || seen.has(value)) return undefined
    seen.add(value)
    if (FUNCTION.test(value.type) || CLASS.test(value.type)) return value
    if (value.name?.role === 'use') return this.callableOf(this.definitionOf(value), seen)
    return this.callableOf(childAt(value, value.type === 'CallExpression' ? 'arguments' : 'expression'), seen)
  }

  /** Adds the members of a type, and of the types in this file that it is made from. */
  private addMembers(type: Node | undefined, signature: Signature, seen = new Set<Node>()): void {
    if (!type || seen.has(type)) return
    seen.add(type)
    if (type.type.endsWith('Signature') && type.key !== undefined) {
      const words = within(this.tree, childAt(type, 'typeAnnotation') ?? type).filter(isContent)
      signature.props[type.key] = words.map(({ value }) => value!)
    } else if (type.name?.role === 'use') {
      const definition = this.definitionOf(type)
      if (definition?.type.startsWith('TS')) this.addMembers(definition, signature, seen)
    } else for (const child of type.children) this.addMembers(child, signature, seen)
  }

  private addKeys(object: Node | undefined, signature: Signature): void {
    for (const { key, type, value } of object?.children ?? []) {
      const name = type === STRING ? value : key
      if (name !== undefined) signature.props[name] ??= []
      if (type === 'RestElement' || type === 'SpreadElement') signature.takesMore = true
    }
  }

  /** Notes what is read from an expression that gives the props. */
  private addReads(props: Node, signature: Signature): void {
    const { parent, field } = props
    const member = field === 'object' ? childAt(parent, 'property') : undefined
    const pattern = field === 'init' ? childAt(parent, 'id') : undefined
    if (member?.name?.role === 'member') signature.props[member.value!] ??= []
    else if (pattern?.type === 'ObjectPattern') this.addKeys(pattern, signature)
    else signature.takesMore = true
  }

  private ofCallable(callable: Node): Signature {
    const parameters = childrenAt(callable, 'params')
    const signature: Signature = {
      parameters: parameters.map((parameter) => nameIn(parameter)?.value ?? ''),
      props: Object.create(null),
    }
    const body = within(this.tree, callable)
    if (CLASS.test(callable.type)) {
      for (const { value, previous, parent } of body)
        if (value === 'props' && previous?.previous?.type === 'ThisExpression')
          this.addReads(parent!, signature)
      this.addMembers(childAt(callable, 'superTypeParameters'), signature)
      return signature
    }
    const first = parameters[0]?.type === 'AssignmentPattern' ? childAt(parameters[0], 'left') : parameters[0]
    const name = nameIn(first)
    this.addMembers(childAt(first, 'typeAnnotation'), signature)
    if (first?.type === 'ObjectPattern') this.addKeys(first, signature)
    for (const use of name ? body : [])
      if (use.name?.role === 'use' && scopesOf(this.tree).declarationOf(use) === name)
        this.addReads(use, signature)
    return signature
  }

  /** Vue lets a component's users set its props, listen to its events and fill its slots. */
  private ofVueFile(): Signature {
    const signature: Signature = { parameters: [], props: Object.create(null) }
    for (const node of this.tree.nodes) {
      const isOption = /^(?:props|emits)$/.test(node.key ?? '') && node.type === 'ObjectProperty'
      if (isOption) this.addKeys(childAt(node, 'value'), signature)
      const macro = node.type === 'CallExpression' ? childAt(node, 'callee')?.value : undefined
      if (macro === 'defineProps' || macro === 'defineEmits') {
        this.addKeys(childAt(node, 'arguments'), signature)
        this.addMembers(childAt(node, 'typeParameters'), signature)
      }
      const isNamed = macro === 'defineModel' || macro === 'emit' || macro === '$emit'
      const slot =
        node.type === 'element' && childAt(node, 'name')!.value === 'slot'
          ? node.children.find(({ key }) => key === 'name')
          : undefined
      const name = isNamed ? childAt(node, 'arguments') : childAt(slot, 'value')
      if (name?.type === STRING) signature.props[name.value!] ??= []
    }
    return signature
  }

  private *exported(): Iterable<[name: string, value: Node | undefined]> {
    for (const statement of this.tree.root.children) {
      const declaration = childAt(statement, 'declaration')
      if (declaration?.type.startsWith('TS') && declaration.type.endsWith('Declaration')) continue
      if (statement.type === 'ExportDefaultDeclaration') yield ['default', declaration]
      if (statement.type !== 'ExportNamedDeclaration' || childAt(statement, 'source')) continue
      for (const specifier of childrenAt(statement, 'specifiers'))
        yield [specifier.key!, childAt(specifier, 'local')]
      for (const declarator of childrenAt(declaration, 'declarations'))
        yield [nameIn(childAt(declarator, 'id'))?.value ?? '', childAt(declarator, 'init')]
      if (childAt(declaration, 'id')) yield [childAt(declaration, 'id')!.value!, declaration]
    }
  }

  /** Whether it exports something, and only functions that are written in it. */
  exportsOnlyFunctions(): boolean {
    const callables = [...this.exported()].map(([, value]) => this.callableOf(value))
    return callables.length > 0 && callables.every((callable) => callable && FUNCTION.test(callable.type))
  }

  read(isVue: boolean): Record<string, Signature> {
    if (isVue) return { default: this.ofVueFile() }
    const signatures = [...this.exported()].flatMap(([name, value]) => {
      const callable = this.callableOf(value)
      return callable && name ? [[name, this.ofCallable(callable)] as const] : []
    })
    return Object.fromEntries(signatures)
  }
}

const known = new WeakMap<object, Record<string, Signature> | undefined>()

/** By export. It gives nothing where the source is not at hand. */
export function signaturesOf(module: {
  file?: string
  source?: string
}): Record<string, Signature> | undefined {
  if (!known.has(module)) {
    const { file = '', source } = module
    const tree = source === undefined ? undefined : readFile(file, source)
    known.set(module, tree && new SignatureReader(tree).read(file.endsWith('.vue')))
  }
  return known.get(module)
}

export function exportsOnlyFunctions(file: string, text: string): boolean {
  const tree = readFile(file, text)
  return !!tree && new SignatureReader(tree).exportsOnlyFunctions()
}
