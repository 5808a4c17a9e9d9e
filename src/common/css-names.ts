/** The class names and custom properties in a stylesheet. It is quick, as a build asks it of all its CSS. */

const NOT_CODE = /\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^"')]*\)|\\./g
const CLASS = /\.(?!-?\d)((?:\\[\da-f]{1,6} ?|\\.|[\w\u0080-\uffff-])+)/gi

const codeOf = (css: string): string => css.replace(NOT_CODE, (part) => (part.startsWith('\\') ? part : ' '))

const unescape = (name: string): string =>
  name.replace(
    /\\(?:([\da-f]{1,6}) ?|(.))/gi,
    (_, hex, char) => char ?? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)),
  )

const sorted = (names: string[]): string[] => [...new Set(names)].sort()

export function classesIn(css: string): string[] {
  const selectors = codeOf(css)
    .split('{')
    .slice(0, -1)
    .map((before) => before.slice(Math.max(before.lastIndexOf(';'), before.lastIndexOf('}')) + 1))
    .filter((selector) => !/^\s*@(?!scope)/.test(selector))
  return sorted(Array.from(selectors.join(' ').matchAll(CLASS), ([, name]) => unescape(name!)))
}

/** Those that it sets and those that it reads. */
export const variablesIn = (css: string): string[] => sorted(codeOf(css).match(/(?<![\w\\-])--[\w-]+/g) ?? [])
