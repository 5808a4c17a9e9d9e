/** The tsconfig.json that lays an override folder over the app's sources. */
import { dirname, join, resolve } from 'node:path'
import { getTsconfig, type CompilerOptions, type Tsconfig } from '../../common/tsconfig.js'
import type { Manifest } from '../../compiler.js'
import { isInside } from '../../common/is-inside.js'
import { relativePath } from './checkout.js'

export const HEADING =
  "// Written by unplugin-overrides, to check this folder with the app's types. The compiler does not read it."

/** TypeScript tries this ending first, which is how a wrapper's own path gives it the original's types. */
export const ORIGINAL_SUFFIX = '/.original'

/** Their faults are no fork's, and they declare nothing for one. */
const NOT_SHIPPED = ['**/*.test.*', '**/*.spec.*', '**/*.stories.*']

/** Each pattern of `paths`, with the absolute paths that it stands for. */
function aliasesOf(app: Tsconfig | undefined, base: string, { aliases }: Manifest): [string, string[]][] {
  if (!app) {
    return Object.entries(aliases).flatMap(([prefix, path]) =>
      ['', '/*'].map((rest): [string, string[]] => [prefix + rest, [join(base, path + rest)]]),
    )
  }
  const expand = getTsconfig().createPathsMatcher(app)
  return Object.keys(app.config.compilerOptions?.paths ?? {}).map((pattern) => [pattern, expand!(pattern)])
}

const defaultsFor = ({ jsx }: Manifest): CompilerOptions => ({
  target: 'esnext',
  module: 'preserve',
  allowJs: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  ...(jsx.runtime === 'automatic'
    ? { jsx: 'react-jsx', jsxImportSource: jsx.importSource }
    : { jsx: 'react', jsxFactory: jsx.pragma, jsxFragmentFactory: jsx.pragmaFrag }),
})

export function folderTsconfig(
  folder: string,
  base: string,
  app: Tsconfig | undefined,
  manifest: Manifest,
): string {
  const home = app ? dirname(app.path) : base
  const { compilerOptions: inherited = {}, include, files, exclude } = app?.config ?? {}
  const fromHome = (path: string): string => relativePath(folder, resolve(home, path))
  // With a `baseUrl`, `paths` start from there.
  const pathsRoot = inherited.baseUrl === undefined ? folder : resolve(home, inherited.baseUrl)
  const paths = aliasesOf(app, base, manifest).map(([pattern, targets]): [string, string[]] => {
    const forks = targets
      .filter((path) => isInside(base, path))
      .map((path) => join(folder, relativePath(base, path)))
    return [pattern, [...forks, ...targets]]
  })
  const isApart = !isInside(base, folder)
  const packages = join(base, 'node_modules')
  if (isApart) paths.push(['*', [join(packages, '@types/*'), join(packages, '*')]])

  const config = {
    extends: app && relativePath(folder, app.path),
    compilerOptions: {
      ...(app
        ? {
            rootDir: null,
            tsBuildInfoFile: null,
            composite: false,
            incremental: false,
            emitDeclarationOnly: false,
          }
        : defaultsFor(manifest)),
      noEmit: true,
      rootDirs: ['.', relativePath(folder, base), ...(inherited.rootDirs ?? []).map(fromHome)],
      paths: Object.fromEntries(
        paths.map(([pattern, targets]) => [pattern, targets.map((path) => relativePath(pathsRoot, path))]),
      ),
      moduleSuffixes: [ORIGINAL_SUFFIX, ...(inherited.moduleSuffixes ?? [''])],
      typeRoots:
        isApart && !inherited.typeRoots
          ? [join(packages, '@types'), packages].map((path) => relativePath(folder, path))
          : undefined,
    },
    // Any file of the app may declare types for the others, as a router's does.
    include: [
      '**/*',
      ...(!app ? [] : files ? [...files, ...(include ?? [])] : (include ?? ['**/*'])).map(fromHome),
    ],
    // The app's own check may leave out this folder, or one around it.
    exclude: [...(exclude ?? ['node_modules']), ...NOT_SHIPPED]
      .filter((path) => !isInside(resolve(home, path.replace(/(?:\/\*+)+$/, '')), folder))
      .map(fromHome),
  }
  return `${HEADING}\n${JSON.stringify(config, null, 2)}\n`
}
