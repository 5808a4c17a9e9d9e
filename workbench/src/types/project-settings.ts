import { dirname, join } from 'node:path'
import ts from 'typescript'
import type { Manifest } from '../api-types.js'
import type { TypesIndex } from './format.js'

export interface ProjectSettings {
  /** For resolving imports as a bundler does, and for emitting declarations. */
  options: ts.CompilerOptions
  /** The project's own declaration files, such as the one that types `*.svg`. */
  ambient: string[]
  checks: TypesIndex['compilerOptions']
}

const CHECKS =
  /^(?:strict\w*|noImplicit\w+|noUncheckedIndexedAccess|exactOptionalPropertyTypes|useUnknownInCatchVariables|checkJs|experimentalDecorators)$/

function readConfig(root: string): Pick<ts.ParsedCommandLine, 'options' | 'fileNames'> {
  const [file] = ['tsconfig.json', 'jsconfig.json']
    .flatMap((name) => ts.findConfigFile(root, ts.sys.fileExists, name) ?? [])
    .sort((a, b) => dirname(b).length - dirname(a).length)
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} }
  const parse = (path: string) => ts.getParsedCommandLineOfConfigFile(path, undefined, host)
  const config = file ? parse(file) : undefined
  // Vite's templates keep the app's settings in a referenced project.
  const referenced = config?.fileNames.length ? [] : (config?.projectReferences ?? [])
  const projects = referenced.flatMap((reference) => parse(ts.resolveProjectReferencePath(reference)) ?? [])
  return (
    projects.sort((a, b) => b.fileNames.length - a.fileNames.length)[0] ??
    config ?? { options: {}, fileNames: [] }
  )
}

export function readProjectSettings(root: string, { aliases, jsx }: Manifest): ProjectSettings {
  const { options, fileNames } = readConfig(root)
  const bundlerPaths = Object.entries(aliases).flatMap(([prefix, path]) => [
    [prefix, [join(root, path)]],
    [`${prefix}/*`, [join(root, path, '*')]],
  ])
  return {
    ambient: fileNames.filter((file) => /\.d\.[cm]?ts$/.test(file)),
    checks: Object.fromEntries(
      Object.entries(options).filter(([name]) => CHECKS.test(name)),
    ) as ProjectSettings['checks'],
    options: {
      ...options,
      paths: { ...Object.fromEntries(bundlerPaths), ...options.paths },
      pathsBasePath: options.pathsBasePath ?? root,
      // Overrides run in a browser, whatever else the project is typed for.
      types: options.types?.filter((name) => name !== 'node') ?? [],
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      jsx: ts.JsxEmit.Preserve,
      jsxImportSource: jsx.runtime === 'automatic' ? jsx.importSource : undefined,
      allowJs: true,
      composite: false,
      declaration: true,
      declarationMap: false,
      emitDeclarationOnly: true,
      incremental: false,
      isolatedDeclarations: false,
      noCheck: true,
      noEmit: false,
      noEmitOnError: false,
      outFile: undefined,
      removeComments: false,
    },
  }
}
