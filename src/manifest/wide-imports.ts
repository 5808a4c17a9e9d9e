/** Warns of an import that keeps much more of a package in the bundle than the app would. */
import { sep } from 'node:path'
import { groupBy } from '../common/group-by.js'
import type { Locator } from '../ids/locate.js'
import type { Build } from './build.js'
import type { ImportableModule } from './importable.js'

/** With fewer unused exports than this, a package is seldom worth a warning. */
const MANY = 50

export function wideImportWarnings(
  { exposed, modules, shared }: Build,
  importable: ReadonlyMap<string, ImportableModule>,
  locator: Locator,
): string[] {
  const imports = [...exposed.values()]
    .flatMap((module) =>
      module.imports.map((each) => ({ ...each, module, file: locator.locate(module.file).file })),
    )
    .filter(({ target }) => !shared.has(target) && !exposed.has(target))
    .filter(({ target }) => modules.get(target)!.file?.includes(`${sep}node_modules${sep}`))
    .sort((a, b) => (a.file < b.file ? -1 : 1))

  const reads = imports.flatMap(({ namespaces = [], names, ...place }) =>
    namespaces.flatMap((read) => (names!.includes(read.name) ? { ...place, ...read } : [])),
  )
  const ofNamespaces = [...groupBy(reads, ({ target, name }) => `${name} ${target}`).values()].flatMap(
    (group) => {
      const { file, request, name, size } = group[0]!
      const used = new Set(group.flatMap(({ members }) => members)).size
      if (size - used < Math.max(MANY, used)) return []
      return (
        `${file} imports "${name}" from "${request}", which keeps all ${size} of its members in the bundle. Exposed modules read ${used}.\n` +
        `Set \`trim: true\` to keep only those. To keep them all for overrides, add "${request}" to \`shared\`.`
      )
    },
  )

  const ofStars = imports.flatMap(({ module, file, request, target }) => {
    const { length } = importable.get(target)!.exports
    if (length < MANY || !module.outline.record.starExports.some((star) => star.request === request))
      return []
    return (
      `${file} has \`export *\` from "${request}", which keeps all ${length} of its exports in the bundle.\n` +
      `Export the ones that the app uses by name, or leave the file out of \`expose\`. To keep them all for overrides, add "${request}" to \`shared\`.`
    )
  })
  return [...ofNamespaces, ...ofStars]
}
