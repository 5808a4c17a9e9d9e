import { asWarning, errorAt, START } from '../diagnostics.js'
import type { Unit } from '../read/unit.js'
import { own, type AppModule } from '../release.js'
import type { Diagnostic } from '../types.js'
import type { FolderGraph } from './graph.js'

/** A package's file, without the version that a second copy is told apart by. */
const plainFile = ({ file = '' }: AppModule): string => file.replace(/^((?:@[^/]+\/)?[^/@]+)@[^/]*/, '$1')

/** A package can be installed more than once, and an override replaces one copy. */
export function findOtherCopies({ file, original }: Unit, { release, units }: FolderGraph): Diagnostic[] {
  const copies = original && own(release.manifest.bundled?.files, plainFile(original))?.copies
  if (!copies) return []
  // Copies of one version have the same file, so a folder can name only one of them.
  const nameable = release.exposed.filter(
    (module) => plainFile(module) === plainFile(original) && release.find(module.file!) === module,
  )
  const left = nameable.filter((module) => module !== original && !units.has(module.path))
  const missed = copies - Math.max(1, nameable.length - left.length)
  if (missed <= 0) return []
  const dedupe = "install one copy for the whole app, with your package manager's dedupe or overrides"
  const remedy =
    left.length < missed
      ? `To reach every importer, ${dedupe}.`
      : `Override ${left.map((module) => module.file).join(' and ')} too, or ${dedupe}.`
  const message = `The app has ${copies} installed copies of ${plainFile(original)}, and this folder leaves ${missed} as it is.\n${remedy}`
  return [asWarning(errorAt('other-copy', file, START, message))]
}
