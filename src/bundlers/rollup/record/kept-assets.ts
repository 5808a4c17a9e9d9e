import type { ExposedModule } from '../../../manifest/build.js'
import { assetBehind, realId, resourceOf } from '../module-ids.js'

/**
 * Marks the stand-ins among exposed modules as assets, each with the files that go past it: unexposed importers,
 * and modules whose `new URL()` Vite has turned into the original's address.
 */
export function markAssets(exposed: Map<string, ExposedModule>, importersOf: (id: string) => string[]): void {
  const urls = [...exposed.values()].flatMap(({ file, imports }) =>
    imports.flatMap(({ kind, target }) => (kind === 'url' ? { file, target } : [])),
  )
  for (const [id, module] of exposed) {
    const asset = assetBehind(id)
    if (!asset) continue
    const direct = importersOf(asset).flatMap((other) =>
      other === id ? [] : (resourceOf(realId(other))?.file ?? []),
    )
    module.asset = { keptBy: [...direct, ...urls.flatMap(({ file, target }) => (target === id ? file : []))] }
  }
}
