/** Pieces of generated JavaScript. */

/**
 * The variable behind an exported function starts as a function declaration, which hands the module's code to the
 * runtime. That is how a cycle gets at the code before the module has run, without an extra name in its namespace.
 */
export const STAND_IN = '__overrides_function'
/** The generator that holds a module's statements, and the function that sets its exported variables. */
export const BODY = '__overrides_body'
export const ASSIGN = '__overrides_assign'

/** The export in which Rollup looks for the names that a generated module lacks. */
export const FALLBACK_EXPORT = '__overrides_fallback'

/** Safe in an inline script too. */
export const quote = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

const isIdentifierName = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)

/** As it is written in an import or export list, or as a property's key. */
export const exportName = (name: string): string => (isIdentifierName(name) ? name : quote(name))

export const member = (object: string, name: string): string =>
  isIdentifierName(name) ? `${object}.${name}` : `${object}[${quote(name)}]`

export const importOf = (specifier: string, clause?: string): string =>
  `import ${clause ? `${clause} from ` : ''}${quote(specifier)};`

/** Gives a generated module's default export, in CommonJS. @rollup/plugin-commonjs takes that by itself. */
export const requireDefault = (specifier: string, isRolldown: boolean): string =>
  `require(${quote(specifier)})${isRolldown ? '.default' : ''}`
