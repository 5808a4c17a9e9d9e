/** Runs Sucrase, and guards against the ways in which it goes wrong without a word. */
import { tokenizer, tokTypes } from 'acorn'
import { transform, type Options } from 'sucrase'
import { freshName } from '../fingerprint.js'

/** Its message has the cause and the remedy. */
export class TooIntricate extends Error {}

/** Ordinary code has each character read fewer than 20 times. */
const READS_PER_CHARACTER = 100
const SPARE_READS = 200_000

/**
 * Sucrase tells `<T>(a) => b` from a cast by trying one and then the other, which doubles its work at each level
 * of nesting. It has no way to be stopped, so it is given a text that counts how often it is read.
 */
export function stripTypes(code: string, options: Options): string {
  let readsLeft = code.length * READS_PER_CHARACTER + SPARE_READS
  const charCodeAt = (index: number): number => {
    if (--readsLeft < 0)
      throw new TooIntricate(
        'Generic arrow functions or casts are nested too deeply here.\nGive the inner ones names of their own.',
      )
    return code.charCodeAt(index)
  }
  return transform(Object.assign(Object(code) as string, { charCodeAt }), options).code
}

const COMMENT = String.raw`/\*(?:(?!\*/)[^]){0,500}\*/`

/** Only a guess, as it may be in a string or a comment. */
const NAMESPACE_HEAD = new RegExp(
  String.raw`(?<![\w$.])(?:export\s+)?(declare\s+)?(?:namespace|module)(?:[ \t]|${COMMENT})+[\p{ID_Continue}$.]+` +
    String.raw`(?=(?:\s|${COMMENT}|//.{0,500}\n){0,200}\{)`,
  'gu',
)

/**
 * Sucrase drops every namespace, values and all. So each is made a labelled block, and what is left in that block
 * once types are gone would have been lost. Gives the offset of the first such namespace.
 */
export function findValueNamespace(code: string, options: Options): number | undefined {
  const label = freshName('$namespace', code)
  const probe = code.replace(NAMESPACE_HEAD, (head, ambient, offset) =>
    ambient ? head : `;${label}${offset}:`,
  )
  if (probe === code) return undefined

  const open: number[] = []
  let previous = tokTypes.eof
  try {
    const output = stripTypes(probe, options)
    for (const { type, start, end } of tokenizer(output, { ecmaVersion: 'latest', sourceType: 'module' })) {
      const isOpening = previous === tokTypes.colon && type === tokTypes.braceL
      if (type === tokTypes.name && output.startsWith(label, start))
        open.push(Number(output.slice(start + label.length, end)))
      else if (type === tokTypes.braceR) open.pop()
      else if (open.length && !isOpening && type !== tokTypes.semi && type !== tokTypes.colon) return open[0]
      previous = type
    }
  } catch {
    // A fault in the code itself is reported when it is parsed.
  }
  return undefined
}

const MOST_LONG_ATTRIBUTES = 2000

/**
 * Sucrase joins the lines of a JSX attribute's string, as Babel does and TypeScript does not. Each string that may
 * be one is compiled alone both ways, to find it in the output and put its line breaks back.
 */
export function restoreAttributeLines(code: string, output: string): string {
  const literalOf = (attribute: string): string => {
    const call = transform(`<a b=${attribute}/>`, { transforms: ['jsx'], production: true }).code
    return call.slice(call.indexOf('b: ') + 3, call.lastIndexOf('"') + 1)
  }
  let candidates = 0
  let result = output
  let from = 0
  for (const [, attribute] of code.matchAll(/(?==\s{0,80}("[^"\n]*\n[^"]*"|'[^'\n]*\n[^']*'))/g)) {
    if (++candidates > MOST_LONG_ATTRIBUTES)
      throw new TooIntricate(
        `More than ${MOST_LONG_ATTRIBUTES} attributes run over a line's end here.\nSplit the file.`,
      )
    const joined = `: ${literalOf(attribute!)}\n`
    const at = result.indexOf(joined, from)
    if (at < 0) continue
    const kept = `: ${literalOf(attribute!.replaceAll('\n', '&#10;'))}\n`
    result = result.slice(0, at) + kept + result.slice(at + joined.length)
    from = at + kept.length
  }
  return result
}
