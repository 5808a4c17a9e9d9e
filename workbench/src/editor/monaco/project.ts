/** How a release and a folder look to TypeScript: two trees, with the folder's files over the release's. */
import { TYPES_INDEX, type TypesIndex, toFolderPath } from '../../types/format.js'
import type { LoadedRelease } from '../state/release.js'

export type Area = 'overrides' | 'release'

export interface Location {
  area: Area
  path: string
}

/** What the worker needs to resolve imports as the compiler does. */
export interface Resolution {
  /** Prefix to prefix. */
  aliases: Record<string, string>
  /** Specifier to path. */
  imports: Record<string, string>
  /** The file of each exposed module that `mapping` gave another logical path, to that path. */
  moved: Record<string, string>
}

export interface Project {
  /** The release's tree. */
  files: Record<string, string>
  /** With the numbers of TypeScript's enums, as the compiler itself is only in the worker. */
  compilerOptions: Record<string, boolean | number | string>
  resolution: Resolution
}

export function locate(fileName: string): Location | undefined {
  const [, area, path] = /^file:\/\/\/(overrides|release)\/(.+)$/.exec(fileName) ?? []
  return path ? { area: area as Area, path: decodeURIComponent(path) } : undefined
}

export const withoutExtension = (path: string): string => path.replace(/(?:\.d)?\.[cm]?[jt]sx?$/, '')

function readIndex(text: string | undefined): Pick<TypesIndex, 'compilerOptions' | 'imports'> {
  try {
    const { compilerOptions = {}, imports = {} } = JSON.parse(text ?? '{}')
    return { compilerOptions, imports }
  } catch {
    return { compilerOptions: {}, imports: {} }
  }
}

export function projectOf({ manifest, types }: Pick<LoadedRelease, 'manifest' | 'types'>): Project {
  const { [TYPES_INDEX]: indexText, ...uploaded } = types
  const index = readIndex(indexText)
  const files = Object.fromEntries(Object.entries(uploaded).filter(([path]) => /\.d\.[cm]?ts$/.test(path)))
  const moved: Resolution['moved'] = {}
  for (const [path, { file, source, exposed }] of Object.entries(manifest.modules)) {
    if (!file || !exposed) continue
    if (source !== undefined && /\.(?:[cm]?[jt]sx?|json)$/.test(file)) files[toFolderPath(file)] = source
    if (![path, `${path}/index`].includes(withoutExtension(file)))
      moved[withoutExtension(toFolderPath(file))] = toFolderPath(path)
  }
  const specifiers = Object.entries(manifest.specifiers).map(([name, path]) => [name, toFolderPath(path)])
  const { jsx } = manifest
  return {
    files,
    resolution: {
      aliases: manifest.aliases,
      imports: { ...Object.fromEntries(specifiers), ...index.imports },
      moved,
    },
    compilerOptions: {
      ...index.compilerOptions,
      target: 99, // ESNext
      module: 200, // Preserve
      moduleResolution: 100, // Bundler
      ...(jsx.runtime === 'automatic'
        ? { jsx: 4, jsxImportSource: jsx.importSource }
        : { jsx: 2, jsxFactory: jsx.pragma, jsxFragmentFactory: jsx.pragmaFrag }),
      allowJs: true,
      allowImportingTsExtensions: true,
      allowNonTsExtensions: true,
      esModuleInterop: true,
      noEmit: true,
      resolveJsonModule: true,
      skipLibCheck: true,
    },
  }
}
