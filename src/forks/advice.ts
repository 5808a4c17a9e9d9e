/** The remedies that `check`, `upgrade` and `compareManifests` share. */
import type { AppModule } from '../compiler/release.js'
import { placeOf, type Move } from './find-moves.js'

const mappingFor = (old: string, moved: AppModule): string =>
  `mapping: { ${JSON.stringify(placeOf(moved))}: ${JSON.stringify(old)} }`

export function adviceOnMove(old: string, { to, doubt }: Move): string {
  if (doubt)
    return `${doubt}\nIf its overrides belong there, run \`upgrade --move ${old}=${placeOf(to)}\`. If not, name the right file, or delete them.`
  return (
    `It seems to have moved to "${placeOf(to)}".\n` +
    "Run `upgrade --previous` with the earlier release's manifest, which moves its overrides there. " +
    `To keep scripts that are already compiled working, add to the plugin's options: ${mappingFor(old, to)}`
  )
}

export const adviceOnMisfit = (module: string): string =>
  `Change the wrapper to fit. If it does fit, say so with \`upgrade --accept ${module}\`.`
