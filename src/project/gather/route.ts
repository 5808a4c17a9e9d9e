/** Decides where one import leads: to the release, to a file of the folder, or to a copy. */
import { ownExportNames } from '../../analysis/module-record.js'
import { comesWith } from '../../compiler/emit/requirements.js'
import { isRelative } from '../../compiler/paths.js'
import { own, type AppModule } from '../../compiler/release.js'
import type { PreparedFile, PreparedTarget } from '../../compiler/types.js'
import { isInstalled } from '../checkout/checkout.js'
import type { ResolvedModule } from '../drivers/driver.js'
import type { Guard } from '../guards/guard.js'
import type { CopyContext, Link, Names } from './copy.js'
import type { Entries, Entry, Origin } from './entries.js'
import type { ListedImport } from './list-imports.js'
import { ORIGINAL, reexport } from './shake.js'

export interface RouteContext extends CopyContext {
  entries: Entries
  files: Map<string, PreparedFile>
  guard: Guard | undefined
  /** Whether a copy of these names would meet no state and no other fault. Nothing while that is being found out. */
  canCopy:
    ((module: ResolvedModule, link: Link, names: string[], importer: Entry) => Promise<boolean>) | undefined
}

const holds = ({ importable, partial, exports = [] }: AppModule, names: Names): boolean =>
  !!importable && (!partial || (names !== 'all' && [...names].every((name) => exports.includes(name))))

/** What a barrel passes on with `export *` can be had from the barrel. */
async function inheritedLink(
  { copy, module }: Entry,
  specifier: string,
  { modules }: RouteContext,
): Promise<Link | undefined> {
  const record = copy?.link && (await modules.parse(module))?.record
  if (!record?.starExports.some(({ request }) => request === specifier)) return undefined
  const shadowed = new Set(['default', ...ownExportNames(record)])
  return { ...copy!.link!, names: new Set([...copy!.link!.names].filter((name) => !shadowed.has(name))) }
}

/**
 * The names of a package that the release holds only for other modules than the fork's original, such as an icon of
 * another page. To link them the script would wait for that page's chunk, and the app would start without it.
 */
async function copiedThoughHeld(
  module: ResolvedModule,
  appModule: AppModule,
  names: Names,
  importer: Entry,
  { checkout: { release }, canCopy }: RouteContext,
): Promise<string[]> {
  const { partial, type, exports = [] } = appModule
  if (!canCopy || names === 'all' || !partial || type !== 'esm' || !isInstalled(module.file ?? '')) return []
  const original = release.overriddenBy(importer.origin.file)
  const distant = [...names].filter(
    (name) => exports.includes(name) && !(original && comesWith(original, appModule, [name], release)),
  )
  const link = { module: appModule, names: new Set(exports) }
  return distant.length && (await canCopy(module, link, distant, importer)) ? distant : []
}

/** Gives some names from the release and the others from a copy. */
function joined(link: Link, linked: string[], copy: string, copied: string[], origin: Origin): PreparedFile {
  const lines = [
    ...linked.map((name) => reexport(name, name, 'linked')),
    ...copied.map((name) => reexport(name, name, 'copied')),
  ]
  const imports = { linked: { module: link.module.path }, copied: { file: copy } }
  return { kind: 'script', code: lines.join('\n'), imports, origin }
}

/** Nothing leaves the import to the linker, which knows externals and tells what is missing. */
export async function route(
  { specifier, kind, names, namesIn, isStatic }: ListedImport,
  importer: Entry,
  originOf: () => Origin,
  context: RouteContext,
): Promise<PreparedTarget | undefined> {
  const { checkout, modules, laid, entries, files, guard } = context
  const { release } = checkout
  if (specifier === ORIGINAL && importer.copy?.link) return { module: importer.copy.link.module.path }

  // What the original's import led to is surer than a name worked out from the file.
  const original = importer.copy ? undefined : release.overriddenBy(importer.origin.file)
  const recorded = release.modules.get(own(original?.imports, specifier) ?? '')
  if (!importer.copy && !recorded?.importable) guard?.checkSpecifier(specifier, importer.module)

  const module = await modules.resolve({
    specifier: kind === 'url' && !isRelative(specifier) ? `./${specifier}` : specifier,
    importer: importer.module.id,
    kind: kind === 'require' ? kind : 'import',
  })
  if (!module) return undefined
  const isPlain = module.id === module.file
  if (!isPlain) modules.forget(importer.module)

  const file = laid.get(module.file ?? '')
  if (file !== undefined) {
    const overridden = isPlain && release.overriddenBy(file)
    return overridden ? { module: overridden.path } : { file: entries.ofFolder(module).name }
  }
  // The parts of a copy belong with it, as a plugin may have named them for this build alone.
  const isPart = !isPlain && module.file === importer.module.file
  const appModule = isPart ? undefined : (recorded ?? checkout.moduleOf(module))
  // The bundler followed the original's `require()` or `import()` further than the linker's scan does.
  const isAsOriginal = recorded?.importable && names === 'all' && !isStatic
  if (appModule && isAsOriginal) return { module: appModule.path }
  if (appModule?.trimmed && holds(appModule, namesIn(appModule))) return { module: appModule.path }
  const distant =
    appModule && isStatic ? await copiedThoughHeld(module, appModule, names, importer, context) : []
  if (appModule && holds(appModule, names) && !distant.length) return { module: appModule.path }

  const link = appModule?.importable
    ? { module: appModule, names: new Set(appModule.exports) }
    : await inheritedLink(importer, specifier, context)
  const isLinked = (name: string): boolean => !!link?.names.has(name) && !distant.includes(name)
  const linked = names === 'all' || !isStatic ? [] : [...names].filter(isLinked)
  const origin = originOf()
  const wanted = names === 'all' ? names : new Set([...names].filter((name) => !linked.includes(name)))
  const copy = entries.ofCopy(module, { names: wanted, unlinked: distant }, link, importer, origin).name
  if (!linked.length) return { file: copy }

  // Each importer asks the release for its own names alone, as other names can lie in chunks that it does not need.
  const name = `${copy} for ${importer.name}`
  files.set(name, joined(link!, linked, copy, [...wanted], origin))
  return { file: name }
}
