/**
 * Takes the rules of new utility classes out of a whole generated stylesheet, so that they can come after the app's.
 *
 * There a new `.p-11` would beat the app's `.md\:p-8`, which it must not. So each later rule that sets the same
 * properties is repeated after it, for the same elements only and with no more specificity: `.md\:p-8:where(.p-11)`.
 */
import { tokenize, TokenType } from '@csstools/css-tokenizer'
import { utilitiesIn } from '../../manifest/record/utilities.js'
import { readRules, textOf, withDepth, writeRules, type Rule } from './rule-tree.js'

/** Properties that can undo each other without sharing their first word. */
const FAMILIES: [RegExp, string][] = [
  [/^(?:top|right|bottom|left|inset)\b/, 'inset'],
  [/^(?:line-height|font)\b/, 'font'],
  [/^(?:(?:row|column)-)?gap$/, 'gap'],
  [/^(?:align|justify|place)-/, 'place'],
  [/^(?:white-space|text-wrap)\b/, 'white'],
  [/^(?:inline-size|width)$/, 'width'],
  [/^(?:block-size|height)$/, 'height'],
]

const propertyOf = (declaration: string): string => declaration.slice(0, declaration.indexOf(':')).trim()

function familyOf(declaration: string): string {
  const property = propertyOf(declaration).replace(/^-[a-z]+-/, '')
  if (property.startsWith('--')) return property
  return FAMILIES.find(([pattern]) => pattern.test(property))?.[1] ?? property.split('-')[0]!
}

/** A selector up to its pseudo-element, and from there on. */
function splitAtPseudoElement(selector: string): [string, string] {
  const tokens = tokenize({ css: selector })
  const at = [...withDepth(tokens)].findIndex(([[type], depth], index) => {
    const next = tokens[index + 1]
    return (
      type === TokenType.Colon &&
      depth === 0 &&
      (next?.[0] === TokenType.Colon || /^(?:before|after|first-line|first-letter)$/.test(next?.[1] ?? ''))
    )
  })
  if (at < 0) return [selector, '']
  // In `.a ::marker`, the space stands for any descendant.
  return [
    tokens
      .slice(0, at)
      .map((token) => token[1])
      .join('')
      .replace(/[\s>+~]$/, '$&*'),
    textOf(tokens.slice(at)),
  ]
}

function inCascade(rules: Rule[], isNew: (utility: string) => boolean): Rule[] {
  /** By family of properties: the elements that a rule of ours has set it on. */
  const touched = new Map<string, Set<string>>()
  return rules.flatMap((rule) => {
    const families = rule.declarations.map(familyOf)
    const guards = new Set(families.flatMap((family) => [...(touched.get(family) ?? [])]))
    const fresh = rule.selectors.filter((selector) => utilitiesIn(selector).some(isNew))
    const repeated = guards.size ? rule.selectors.filter((selector) => !fresh.includes(selector)) : []
    if (!fresh.length && !repeated.length) return []

    const guarded = repeated
      .map(splitAtPseudoElement)
      .map(([subject, pseudo]) => `${subject}:where(${[...guards].join(',')})${pseudo}`)
    const elements = [...guards, ...fresh.map((selector) => splitAtPseudoElement(selector)[0])]
    for (const family of families) touched.set(family, new Set(elements))
    return { ...rule, selectors: [...fresh, ...guarded] }
  })
}

/** The theme's variables, registered properties and keyframes that rules use. Generators leave out those that the app does not. */
function definitionsFor(used: Rule[], all: Rule[], isNew: (utility: string) => boolean): Rule[] {
  const definitions = all
    .filter(({ selectors }) => !selectors.some((selector) => utilitiesIn(selector).some(isNew)))
    .flatMap((rule) => rule.declarations.map((declaration) => ({ ...rule, declarations: [declaration] })))
    .map((rule) => ({ rule, name: definedName(rule) }))
    .filter(({ name }) => name && isNew(name))
  const needed = new Set(used)
  for (const { declarations } of needed) {
    const words = new Set(declarations.join(' ').match(/[\w-]+/g))
    for (const { rule, name } of definitions) if (words.has(name!)) needed.add(rule)
  }
  return definitions.map(({ rule }) => rule).filter((rule) => needed.has(rule))
}

function definedName({ selectors, declarations: [text] }: Rule): string | undefined {
  if (!selectors.length) return /^@(?:property|keyframes)\s+([\w-]+)/.exec(text!)?.[1]
  return text!.startsWith('--') && !selectors.some((selector) => utilitiesIn(selector).length)
    ? propertyOf(text!)
    : undefined
}

/** `known` holds the utilities, variables and keyframes of the release. `isUsed` tells the utilities that the folder names. */
export function newRules(
  css: string,
  known: ReadonlySet<string>,
  isUsed: (utility: string) => boolean,
): string {
  const rules = readRules(css)
  const used = inCascade(
    rules.filter(({ selectors }) => selectors.length),
    (utility) => !known.has(utility) && isUsed(utility),
  )
  return writeRules([...definitionsFor(used, rules, (name) => !known.has(name)), ...used])
}
