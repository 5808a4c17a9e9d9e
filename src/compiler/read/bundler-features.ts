/** Free names that mean something only to a bundler, and that would fail in a script. */
import { isCallee, parentOf, type Node, type NodeOf } from '../../analysis/syntax-tree.js'
import { chainFrom } from './constants.js'
import { isAssigned, isTypeofOperand } from './uses.js'

const BUNDLER_CALL =
  /^(?:require\.(?:context|ensure|include|resolve|resolveWeak|cache)|import\.meta\.(?:glob|webpackContext))$/
const BUNDLER_VARIABLE = /^__(?:webpack_\w+__|rspack_\w+__|non_webpack_require__|system_context__)$/

export interface BundlerFeature {
  message: string
  /** The code may be ready to do without it. */
  isOptional: boolean
}

export interface FeatureContext {
  /** The free names that the file tests with `typeof`. */
  tested: ReadonlySet<string>
  usesModuleExports: boolean
  hasExports: boolean
  /** It replaces a module that the bundler read as CommonJS or AMD. */
  replacesCommonjs: boolean
}

const AMD =
  'This is AMD, which only the bundler reads.\nWrite it with import and export, or wrap the original (eject --wrap).'

export function bundlerFeatureAt(
  node: Node,
  name: string,
  context: FeatureContext,
): BundlerFeature | undefined {
  const isTested = context.tested.has(name)
  if (name === 'define' && isCallee(node)) {
    // UMD takes its CommonJS branch here, which gives the same exports.
    if (isTested && context.usesModuleExports) return undefined
    return { message: AMD, isOptional: isTested && !context.replacesCommonjs }
  }
  if (name === 'require' && isCallee(node)) {
    const [first] = (parentOf(node) as NodeOf<'CallExpression'>).arguments
    if (first?.type === 'ArrayExpression') return { message: AMD, isOptional: false }
  }
  const target = name === 'module' ? chainFrom(node, name)[1] : undefined
  if (context.hasExports && !isTested && target?.name === 'module.exports' && isAssigned(target.node)) {
    const message =
      'This file has `export`, so it is an ES module and `module.exports` means nothing.\nUse `export default`.'
    return { message, isOptional: true }
  }
  if (BUNDLER_VARIABLE.test(name) && (!isTested || isTypeofOperand(node))) {
    const message = `${name} exists only inside the bundle.\nWrap the original (eject --wrap), or import the value from a module of the app.`
    return { message, isOptional: isTested }
  }
  const call = chainFrom(node, name).find((link) => BUNDLER_CALL.test(link.name))
  if (!call) return undefined
  const remedy = /glob|ontext/.test(call.name) ? 'Use import() with a template' : 'Use import() or require()'
  return {
    message: `${call.name} needs the bundler.\n${remedy}, or wrap the original (eject --wrap).`,
    isOptional: false,
  }
}
