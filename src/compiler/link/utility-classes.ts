/** Tailwind and UnoCSS make rules only for the classes that they saw in the app, so a new one has no style. */
import { keyName, parentOf, stringValue, walk, type Node } from '../../analysis/syntax-tree.js'
import { asWarning, errorAt, positionAt, START } from '../diagnostics.js'
import type { Unit } from '../read/unit.js'
import type { Diagnostic } from '../types.js'
import { USE_PROJECT } from './differences.js'
import type { FolderGraph } from './graph.js'

const CLASS_PROPERTY = /^(?:class|className|\w+Class(?:Name)?|classNames)$/
const CLASS_FUNCTION = /^(?:cn|cx|cva|tv|clsx|classNames|classnames|twMerge|twJoin)$/
const CLASS_ATTRIBUTE = /\bclass=(?:"([^"]*)"|'([^']*)')/g

/** Stands for an expression in a template. A class that touches one is not known until the code runs. */
const GAP = '\0'

const textOf = (node: Node): string | undefined =>
  node.type === 'TemplateLiteral'
    ? node.quasis
        .map(({ value }) => (parentOf(node).type === 'TaggedTemplateExpression' ? value.raw : value.cooked))
        .join(GAP)
    : stringValue(node)

/** The expressions in which a node lists classes. */
function classListsOf(node: Node): Node[] {
  if (node.type === 'Property') return CLASS_PROPERTY.test(keyName(node) ?? '') ? [node.value] : []
  if (node.type === 'AssignmentExpression') return keyName(node.left) === 'className' ? [node.right] : []
  if (node.type !== 'CallExpression') return []
  const { callee } = node
  const isClassList = callee.type === 'MemberExpression' && keyName(callee.object) === 'classList'
  if (isClassList) return /^(?:add|toggle)$/.test(keyName(callee) ?? '') ? node.arguments : []
  return callee.type === 'Identifier' && CLASS_FUNCTION.test(callee.name) ? node.arguments : []
}

/** Conditions, other functions' arguments and the names of variants are strings too, but no classes. */
function stringsIn(list: Node): string[] {
  const strings: string[] = []
  walk(list, (node) => {
    const parent = parentOf(node)
    if (node !== list && 'test' in parent && parent.test === node) return false
    if (node.type === 'Property') {
      // In `{ 'p-2': isSmall }` the key is the class, and in `{ small: 'p-2' }` the value is.
      const key = stringValue(node.key)
      if (key && textOf(node.value) === undefined && node.value.type !== 'ObjectExpression') strings.push(key)
      if (/^(?:default|compound)Variants$/.test(keyName(node) ?? '')) return false
    } else if (!(parent.type === 'Property' && parent.key === node)) strings.push(textOf(node) ?? '')
    return !/^(?:Binary|Call|Member|Unary)Expression$/.test(node.type)
  })
  return strings
}

function classesOf(program: Node): Set<string> {
  const lists: string[] = []
  walk(program, (node) => {
    for (const list of classListsOf(node)) lists.push(...stringsIn(list))
    for (const match of textOf(node)?.matchAll(CLASS_ATTRIBUTE) ?? []) lists.push(match[1] ?? match[2]!)
  })
  return new Set(lists.flatMap((list) => list.split(/\s+/)).filter((name) => name && !name.includes(GAP)))
}

/** @param units The files that this compiler has read. With `--project`, the app's generator sees them. */
export function findUnstyledClasses({ release, edges }: FolderGraph, units: Unit[]): Diagnostic[] {
  const { utilities } = release.manifest
  if (!utilities) return []
  const styled = new Set(utilities.classes)
  for (const { content } of edges.keys()) {
    if (content?.kind === 'style') for (const name of content.scan.mentionedClasses) styled.add(name)
  }
  return units.flatMap(({ file, source, content, forkedFrom, original }) => {
    if (content?.kind !== 'script') return []
    // The app has classes with no rule too, such as `group`, and a fork is not to blame for those.
    const inherited = new Set((forkedFrom ?? original?.source)?.split(/[\s"'`]+/))
    const isInherited = (name: string): boolean =>
      inherited.has(name) || (/["']/.test(name) && !!(forkedFrom ?? original?.source)?.includes(name))
    const names = [...classesOf(content.text.program)].filter(
      (name) => !styled.has(name) && !isInherited(name),
    )
    if (!names.length) return []
    const offset = source.indexOf(names[0]!)
    const message =
      `Neither release ${release.manifest.release} nor this folder has a style for: ${names.slice(0, 12).join(' ')}${names.length > 12 ? ' and more' : ''}.\n` +
      `${USE_PROJECT} and so makes new utility classes, or write the rules in a stylesheet here.`
    return asWarning(
      errorAt('unstyled-class', file, offset < 0 ? START : positionAt(source, offset), message),
    )
  })
}
