import { SCRIPT_EXTENSION, toLogicalPath } from '../ids/logical-path.js'
import type { ExportOf, Manifest, ManifestModule, ToolchainRecord } from '../manifest/format.js'
import { toAppPath } from './paths.js'

export interface AppModule extends ManifestModule {
  /** Its logical path. */
  path: string
}

/** A manifest, indexed for look-ups. */
export class Release {
  readonly manifest: Manifest
  readonly modules = new Map<string, AppModule>()
  /** The earliest manifests say nothing of what the toolchain did, or of the page's globals. */
  readonly recordsToolchain: boolean
  readonly exposed: AppModule[] = []
  readonly importable: AppModule[] = []
  // A toolchain's plugins work on every file, so what they did to one module holds for new code too.
  readonly injected: Record<string, ExportOf> = Object.create(null)
  readonly redirected: NonNullable<ToolchainRecord['redirected']> = []
  /** Names such as `display-if`, which a plugin takes out of JSX. */
  readonly directives = new Set<string>()
  /** The names that exposed modules read from the page. */
  readonly pageGlobals = new Set<string>()
  /** Modules that `mapping` gave another logical path, by the path of where they are now. */
  private readonly moved = new Map<string, AppModule>()
  /** Replaceable assets by their file, which the app may import with a query such as `?url`. */
  private readonly assets = new Map<string, AppModule>()

  constructor(manifest: Manifest) {
    this.manifest = manifest
    this.recordsToolchain = manifest.pluginVersion !== undefined
    for (const [path, entry] of Object.entries(manifest.modules)) {
      const module: AppModule = { ...entry, path, ...(entry.exposed && { importable: true }) }
      this.modules.set(path, module)
      if (module.exposed) this.exposed.push(module)
      if (module.importable) this.importable.push(module)
      if (module.toolchain) this.pool(module, module.toolchain)
      if (module.replaceable && module.file) this.assets.set(toLogicalPath(module.file), module)
      if (module.file && !path.includes('?') && !this.moved.has(toLogicalPath(module.file)))
        this.moved.set(toLogicalPath(module.file), module)
    }
  }

  private pool(
    { file = '' }: AppModule,
    { injected, redirected = [], removes = [], globals = [] }: ToolchainRecord,
  ): void {
    // Of other files, the build cannot tell which imports were written.
    if (SCRIPT_EXTENSION.test(file)) Object.assign(this.injected, injected)
    for (const move of redirected)
      if (!this.redirected.some(({ specifier, name }) => specifier === move.specifier && name === move.name))
        this.redirected.push(move)
    for (const word of removes) if (/\w-\w/.test(word)) this.directives.add(word)
    for (const name of globals) this.pageGlobals.add(name)
  }

  /** The module that a forgotten import is likeliest to name: the one that `importer` took it from, or any that has it. */
  exporterOf(name: string, importer: AppModule | undefined): AppModule | undefined {
    const [path] = Object.entries(importer?.needs ?? {}).find(([, names]) => names.includes(name)) ?? []
    const exports = (module: AppModule): boolean =>
      module !== importer && module.type === 'esm' && !!module.exports?.includes(name)
    const needs = (module: AppModule): boolean => !!module.partial && !!module.exports?.includes(name)
    return this.modules.get(path!) ?? this.importable.find((module) => exports(module) || needs(module))
  }

  /** By logical path, or by file path with or without its extension. */
  find(path: string): AppModule | undefined {
    const logical = toLogicalPath(path)
    const module = this.modules.get(path) ?? this.modules.get(logical) ?? this.moved.get(logical)
    return module?.importable ? module : (this.assets.get(logical) ?? module)
  }

  /** The exposed module, or the asset, that a file in the folder stands for. */
  overriddenBy(file: string): AppModule | undefined {
    const module = this.find(toAppPath(file))
    return module?.exposed || module?.replaceable ? module : undefined
  }
}

// Checking a fleet reads one manifest thousands of times.
const indexes = new WeakMap<Manifest, Release>()

export function releaseOf(manifest: Manifest): Release {
  if (!indexes.has(manifest)) indexes.set(manifest, new Release(manifest))
  return indexes.get(manifest)!
}

/** The logical path of the exposed module that a file in the folder overrides, if there is one. */
export const overriddenModule = (file: string, manifest: Manifest): string | undefined =>
  releaseOf(manifest).overriddenBy(file)?.path

/** Reads a key that the user chose, and so may be `constructor`. */
export const own = <T>(map: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  map && Object.hasOwn(map, key) ? map[key] : undefined
