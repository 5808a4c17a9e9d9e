import type { Compilation } from 'webpack'
import type { ResolvedOptions } from '../../../options/options.js'
import type { Sealed } from '../sealed.js'

/** Finds what would make overrides do nothing, once every plugin has had its turn at the IDs. */
export function checkIds(
  { chunks, chunkGraph }: Compilation,
  { graph, bundled, release }: Sealed,
  options: ResolvedOptions,
): string[] {
  const errors: string[] = []
  const renamed = [...release.rows.keys()].find(
    (key) =>
      bundled.has(key) &&
      String(chunkGraph.getModuleId(bundled.get(key)!.module)) !== release.names.get(key)!.id,
  )
  if (renamed) {
    const { id, path } = release.names.get(renamed)!
    errors.push(
      chunkGraph.getModuleId(bundled.get(renamed)!.module) === Number(id)
        ? `This Rspack takes the ID of ${path}, "${id}", as the number ${Number(id)}, so overrides cannot find it. Upgrade Rspack, or change \`hashDigestLength\`.`
        : `Another plugin changed the ID of ${path}, so overrides cannot find it. Remove the plugin that sets module IDs.`,
    )
  }
  const merged = [...graph.exposed.keys()].find(
    (key) => bundled.has(key) && bundled.get(key)!.identifier !== key,
  )
  if (merged) {
    errors.push(
      `${release.names.get(merged)!.path} was concatenated with a module that it imports, which would run again with it. ` +
        'Add the barrel that it imports to the `shared` option.',
    )
  }
  if ([...chunks].some(({ id }) => id === options.overrideChunk)) {
    errors.push(
      `A chunk has the ID "${options.overrideChunk}", which marks a push as overrides. Rename the chunk, or set \`overrideChunk\`.`,
    )
  }
  return errors
}
