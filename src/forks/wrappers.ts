/** Whether a wrapper still fits an original that has changed. */
import { SCRIPT_EXTENSION } from '../ids/logical-path.js'
import { baseOf } from '../compiler/paths.js'
import type { Signature } from '../compiler/read/fork-records.js'
import { own } from '../compiler/release.js'
import { childAt, childrenAt, nameIn } from './signatures.js'
import { readFile } from './syntax/read.js'
import { scopesOf } from './syntax/scopes.js'
import { STRING, type Node, type Tree } from './syntax/tree.js'

type Signatures = Record<string, Signature>

/** `on-save`, `@save`, `onSave` and `#save` all name what a Vue component calls `save`. */
const plainName = (name: string): string =>
  name
    .replace(/^(?:v-[\w]+:|[:@#])|\..*/g, '')
    .replaceAll('-', '')
    .toLowerCase()

/** The properties, attributes and events that a text names. */
function propsNamedIn({ nodes }: Tree): Set<string> {
  const names = nodes.flatMap(({ key, type, name, value, field }) => {
    if (/Attribute$|^attribute$|Property$|Method$/.test(type) && key !== undefined) return key
    return name?.role === 'member' || (type === STRING && field === 'property') ? value! : []
  })
  return new Set(names.flatMap((name) => [name, name.replace(/^on(?=[A-Z])/, '')]).map(plainName))
}

/** The places at which the wrapper names an export of the module that it overrides. */
function usesOf(tree: Tree, file: string, exported: string): Node[] {
  const stem = (path: string): string => baseOf(path.replace(SCRIPT_EXTENSION, '').replace(/\/index$/, ''))
  const scopes = scopesOf(tree)
  return scopes.uses.flatMap((use) => {
    const specifier = scopes.declarationOf(use)?.parent
    const source = childAt(specifier?.parent, 'source')?.value
    if (source === undefined || !(stem(source) === stem(file) || /^\.(?:\/|\/index)?$/.test(source)))
      return []
    if (specifier!.type === 'ImportNamespaceSpecifier')
      return use.field === 'object' && childAt(use.parent, 'property')!.value === exported ? use.parent! : []
    const imported = specifier!.type === 'ImportDefaultSpecifier' ? 'default' : specifier!.children[0]!.value
    return imported === exported ? use : []
  })
}

/** Whether a call or an element hands on whatever props it was given. */
function handsOn(use: Node): boolean {
  const { parent, field } = use
  if (field === 'name')
    return parent!.children.some(({ type }) => type === 'JSXSpreadAttribute') || parent!.type === 'element'
  const props =
    field === 'callee' ? childAt(parent, 'arguments') : field === 'arguments' ? use.next : undefined
  if (!props) return field !== 'callee'
  return props.type !== 'ObjectExpression' || props.children.some(({ type }) => type === 'SpreadElement')
}

/** Whether the wrapper gives or reads arguments by their places, and does not just hand them all on. */
function reliesOnPlaces(uses: Node[], tree: Tree): boolean {
  const scopes = scopesOf(tree)
  const calls = uses
    .filter(({ field }) => field === 'callee')
    .map(({ parent }) => childrenAt(parent, 'arguments'))
  return calls.some(([first, second]) => {
    const rest = first?.type === 'SpreadElement' && !second && nameIn(first)
    const declaration = rest && scopes.declarationOf(rest)
    if (!declaration || declaration.parent!.type !== 'RestElement') return true
    return scopes.uses.some(
      (use) => use.parent!.type !== 'SpreadElement' && scopes.declarationOf(use) === declaration,
    )
  })
}

const listed = (names: string[]): string => names.map((name) => `\`${name}\``).join(', ')

function compare(name: string, old: Signature, now: Signature, tree: Tree, uses: Node[]): string[] {
  const changes: string[] = []
  const subject = name === 'default' ? 'The original' : `The original \`${name}\``
  const named = propsNamedIn(tree)
  const used = Object.keys(old.props).filter((prop) => named.has(plainName(prop)))
  const added = Object.keys(now.props).filter((prop) => !own(old.props, prop))

  // One that is no longer named may still be handed on with the rest, unless another has come in its place.
  const gone = now.takesMore && !added.length ? [] : used.filter((prop) => !own(now.props, prop))
  if (gone.length)
    changes.push(
      `${subject} no longer takes ${listed(gone)}${added.length ? `, and now takes ${listed(added)}` : ''}.`,
    )
  const retyped = used.filter((prop) => {
    const words = own(now.props, prop)
    return words?.length && old.props[prop]!.some((word) => !words.includes(word))
  })
  if (retyped.length) changes.push(`${subject} takes another type for ${listed(retyped)}.`)
  const dropped = added.filter((prop) => !named.has(plainName(prop)))
  if (!gone.length && dropped.length && !uses.every(handsOn))
    changes.push(`${subject} now takes ${listed(dropped)}, which this file does not hand on.`)

  const isShifted = old.parameters.some(
    (parameter, at) => parameter && ![at, -1].includes(now.parameters.indexOf(parameter)),
  )
  const becameOptions =
    !!old.parameters[0] &&
    now.parameters[0] === '' &&
    !Object.keys(old.props).some((prop) => own(now.props, prop)) &&
    !old.takesMore
  if (
    (isShifted || becameOptions || old.parameters.length !== now.parameters.length) &&
    reliesOnPlaces(uses, tree)
  ) {
    const written = ({ parameters }: Signature): string =>
      `(${parameters.map((other) => other || '{…}').join(', ')})`
    changes.push(`${subject} took ${written(old)}, and now takes ${written(now)}.`)
  }
  return changes
}

/** What changed in the original that a wrapper relies on, as sentences. */
export function findMisfits(file: string, text: string, before: Signatures, after: Signatures): string[] {
  const changed = Object.keys(before).filter(
    (name) => own(after, name) && JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  )
  const tree = changed.length ? readFile(file, text) : undefined
  return changed.flatMap((name) => {
    const uses = tree ? usesOf(tree, file, name) : []
    return uses.length ? compare(name, before[name]!, after[name]!, tree!, uses) : []
  })
}
