/** Sets a build with the plugin against one without, and finds what each added byte is there for. */
import { groupBy } from '../../common/group-by.js'
import type { Manifest, ManifestModule } from '../../manifest/format.js'
import type { Measurement, Size } from '../../manifest/measurement.js'

export interface ImportCost extends Size {
  /** As the app's code or `shared` names it. */
  specifier: string
  /** The exposed modules that import it. */
  importers: string[]
  remedy: string
}

export interface ModuleCost extends Size {
  path: string
}

export interface Costs {
  without: Size
  with: Size
  /** What none of the app's files and packages accounts for: the runtime, its table, and the code that joins modules to it. */
  runtime: Size
  /** Largest first, by first load and then in all. */
  imports: ImportCost[]
  /** Each exposed module's own code, and its share of the imports. */
  modules: ModuleCost[]
}

interface Imported {
  path: string
  module: ManifestModule
  specifier: string
  importers: string[]
  isShared: boolean
}

const NOTHING: Size = { first: 0, total: 0 }

const sum = (sizes: Size[]): Size => ({
  first: sizes.reduce((all, { first }) => all + first, 0),
  total: sizes.reduce((all, { total }) => all + total, 0),
})
const scaled = ({ first, total }: Size, factor: number): Size => ({
  first: first * factor,
  total: total * factor,
})
const difference = (a: Size, b: Size): Size => sum([a, scaled(b, -1)])
const rounded = ({ first, total }: Size): Size => ({ first: Math.round(first), total: Math.round(total) })
const largestFirst = (a: Size, b: Size): number =>
  Math.max(b.first, 0) - Math.max(a.first, 0) || b.total - a.total

function listImported({ modules, specifiers }: Manifest, shared: string[]): Imported[] {
  const exposed = Object.entries(modules).filter(([, module]) => module.exposed)
  return Object.entries(modules)
    .filter(([, module]) => module.importable && !module.exposed)
    .map(([path, module]) => {
      const names = Object.keys(specifiers).filter((specifier) => specifiers[specifier] === path)
      const importers = exposed.filter(([, { imports = {} }]) => Object.values(imports).includes(path))
      const isShared = importers.length === 0 || names.some((name) => shared.includes(name))
      return {
        path,
        module,
        specifier: names[0] ?? path,
        importers: importers.map(([importer]) => importer),
        isShared,
      }
    })
}

const isWide = ({ module, isShared }: Imported): boolean =>
  isShared || !!module.namespaces || (module.type === 'esm' && !module.partial)

function remedyFor({ module, specifier, isShared }: Imported, { framework }: Manifest): string {
  if (isShared && (specifier === 'vue' || specifier === 'react') && !framework)
    return `It is shared, so all of it is kept. Set \`framework: '${specifier}'\` in its place.`
  if (isShared)
    return 'It is shared, so all of it is kept. Share only the subpaths that are needed, keep it out of the first load with `lazyShared`, or compile overrides with --project.'
  if (module.namespaces) return `All of "${module.namespaces.join('", "')}" is kept. Set \`trim: true\`.`
  if (specifier === 'vue' && framework === 'vue')
    return 'These are the template helpers that `framework` keeps for edits.'
  if (specifier === 'react' && framework === 'react') return '`framework` keeps all of React for edits.'
  return 'Every export of an exposed module is kept, with what it imports. Delete the ones that the app does not use, or expose fewer modules.'
}

/** By file: the import that it is there for. One that keeps a whole package comes first, and then the nearest. */
function findCauses(
  imported: Imported[],
  importsOf: (file: string) => string[],
  exposed: Set<string>,
): Map<string, Imported> {
  const causes = new Map<string, Imported>()
  for (const group of [imported.filter(isWide), imported.filter((each) => !isWide(each))]) {
    const queue = group.map((each): [string, Imported] => [each.module.file!, each])
    const direct = new Set(imported.map(({ module }) => module.file))
    for (const [file, cause] of queue) {
      if (causes.has(file) || exposed.has(file) || (direct.has(file) && file !== cause.module.file)) continue
      causes.set(file, cause)
      for (const next of importsOf(file)) queue.push([next, cause])
    }
  }
  return causes
}

const totalOf = (builds: Measurement[]): Size => sum(builds.flatMap(({ sizes }) => Object.values(sizes)))

/** By its length, as a file's share of a compressed chunk also changes with what else is in that chunk. */
function growthOfFile(file: string, baseline: Measurement[], measured: Measurement[]): Size {
  const read = (builds: Measurement[], field: 'sizes' | 'lengths'): Size =>
    sum(builds.map((build) => build[field][file] ?? NOTHING))
  const [before, after] = [read(baseline, 'lengths'), read(measured, 'lengths')]
  const longer = after.total >= before.total ? measured : baseline
  const ratio = read(longer, 'sizes').total / (read(longer, 'lengths').total || 1)
  return scaled(difference(after, before), ratio)
}

export function attributeCosts(
  baseline: Measurement[],
  measured: Measurement[],
  manifests: Manifest[],
): Costs {
  const growthOf = (files: string[]): Size => sum(files.map((file) => growthOfFile(file, baseline, measured)))

  const shared = measured.flatMap((build) => build.shared)
  const imported = manifests.flatMap((manifest) => listImported(manifest, shared))
  const exposed = new Map(
    manifests
      .flatMap(({ modules }) => Object.entries(modules))
      // The blocks of a single-file component count as that file.
      .flatMap(([path, { exposed: isExposed, file }]) =>
        isExposed ? [[file!, path.split('?')[0]!] as const] : [],
      ),
  )
  const causes = findCauses(
    imported,
    (file) => measured.flatMap(({ imports }) => imports[file] ?? []),
    new Set(exposed.keys()),
  )
  const files = [...new Set([...baseline, ...measured].flatMap(({ sizes }) => Object.keys(sizes)))]
  const byCause = groupBy(files, (file) => causes.get(file))

  const imports = imported.map((each) => ({
    specifier: each.specifier,
    importers: [...new Set(each.importers.map((path) => path.split('?')[0]!))],
    ...rounded(growthOf(byCause.get(each) ?? [])),
    remedy: remedyFor(each, manifests[0]!),
  }))
  const modules = [...exposed].map(([file, path]) => {
    const shares = imports.flatMap((cost) =>
      cost.importers.includes(path) ? scaled(cost, 1 / cost.importers.length) : [],
    )
    return { path, ...rounded(sum([growthOf([file]), ...shares])) }
  })
  return {
    without: rounded(totalOf(baseline)),
    with: rounded(totalOf(measured)),
    runtime: rounded(
      difference(difference(totalOf(measured), totalOf(baseline)), growthOf(files.filter(Boolean))),
    ),
    imports: imports.sort(largestFirst),
    modules: modules.sort(largestFirst),
  }
}
