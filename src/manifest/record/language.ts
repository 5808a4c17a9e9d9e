/** The settings on which compilers differ in what the same source means. */
import { isIdentifier, parentOf, stringValue, walk, type Program } from '../../analysis/syntax-tree.js'
import type { CompilerOptions } from '../../common/tsconfig.js'
import type { Language } from '../format.js'

/** How the compiled code sets up a class's field. Lowered, a definition is a call of a helper with the field's name. */
function treatmentOf(field: string, compiled: Program): 'defined' | 'assigned' | 'cleared' | undefined {
  let treatment: ReturnType<typeof treatmentOf>
  walk(compiled, (node) => {
    if (node.type === 'PropertyDefinition' && isIdentifier(node.key, field)) treatment = 'defined'
    else if (node.type === 'CallExpression' && stringValue(node.arguments[1]) === field) treatment = 'defined'
    else if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
      const clears = node.right.type === 'UnaryExpression' && node.right.operator === 'void'
      if (isIdentifier(node.left.property, field)) treatment ??= clears ? 'cleared' : 'assigned'
    }
    return treatment !== 'defined'
  })
  return treatment
}

/** What one module shows of its compiler. This goes before any config file, which the compiler may not have read. */
export function observeLanguage(text: string, source: Program, compiled: Program): Language {
  const language: Language = {}
  // Most modules have no class, and no string that runs over a line's end.
  if (!/\bclass\b|=\s*(?:"[^"\n]*|'[^'\n]*)\n/.test(text)) return language
  walk(source, (node) => {
    if (node.type === 'PropertyDefinition' && node.key.type === 'Identifier') {
      if (node.static || node.computed || node.declare) return
      if (node.value) language.assignsFields ??= treatmentOf(node.key.name, compiled) !== 'defined'
      else
        language.dropsEmptyFields ??= !/^(?:defined|cleared)$/.test(
          treatmentOf(node.key.name, compiled) ?? '',
        )
    } else if (node.type === 'Literal' && parentOf(node).type === 'JSXAttribute') {
      const lineBreak = /[\w-]*\n\s+[\w-]*/.exec(String(node.value))?.[0]
      if (lineBreak) language.keepsAttributeLines ??= holdsString(compiled, lineBreak)
    }
  })
  return language
}

function holdsString(program: Program, part: string): boolean {
  let found = false
  walk(program, (node) => !(found ||= !!stringValue(node)?.replaceAll('\r\n', '\n').includes(part)))
  return found
}

export function languageOf(options: CompilerOptions): Language {
  const { target, useDefineForClassFields, verbatimModuleSyntax, preserveValueImports } = options
  const isOldTarget = !!target && /^es(?:\d|201\d|202[01])$/i.test(target)
  const assigns = !(useDefineForClassFields ?? !isOldTarget)
  const keepsImports =
    verbatimModuleSyntax || preserveValueImports || options.importsNotUsedAsValues === 'preserve'
  return { assignsFields: assigns, dropsEmptyFields: assigns, keepsImports }
}
