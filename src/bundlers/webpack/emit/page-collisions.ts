/** Settings under which this build would take the place of another on the same page, whatever its IDs. */
import type { Compilation } from 'webpack'
import type { CheckedOptions } from '../../../options/options.js'

/** As names are compared when one must be an identifier: `@acme/check-out` and `checkOut` are alike. */
const letters = (name: string): string => name.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase()

function containerNames({ chunks, chunkGraph }: Compilation): string[] {
  return [...chunks].flatMap((chunk) => {
    const entries = [...chunkGraph.getChunkEntryModulesIterable(chunk)]
    return (entries.some((module) => module.identifier().startsWith('container entry')) && chunk.name) || []
  })
}

/**
 * @param chunkGlobal The `output.chunkLoadingGlobal` that the user has set, if any.
 * @param chunkIdsNeed The bundler's version that would give chunk IDs a namespace, if this one could not.
 */
export function pageCollisions(
  compilation: Compilation,
  given: CheckedOptions,
  namespace: string,
  chunkGlobal: string | undefined,
  chunkIdsNeed: string | void,
): string[] {
  const warnings: string[] = []

  // A remote's name is unique on its page, so a namespace that ends in that name is too.
  const [remote] = given.namespace === undefined ? containerNames(compilation) : []
  if (remote && !letters(namespace).endsWith(letters(remote))) {
    warnings.push(
      `The federated remote "${remote}" takes its namespace, "${namespace}", from package.json. Another build on the page with that package name ` +
        "would have the same module and chunk IDs, and each would take the other's chunks and overrides. " +
        `Set the \`namespace\` option: to '${remote}', or to '${namespace}' if no other build has it, which keeps today's IDs.`,
    )
  }

  const isShareable =
    compilation.outputOptions.chunkFormat === 'array-push' &&
    chunkGlobal !== undefined &&
    !letters(chunkGlobal).includes(letters(namespace))
  const apart = [...compilation.entrypoints].find(([, entry]) => !entry.getEntrypointChunk().hasRuntime())
  if (isShareable && apart) {
    warnings.push(
      `The entry "${apart[0]}" is apart from its runtime (\`optimization.runtimeChunk\` or \`dependOn\`), so every app on the page that uses ` +
        `the chunk global "${chunkGlobal}" would start it once more. Remove \`output.chunkLoadingGlobal\`, put "${namespace}" in its name, or keep the runtime in the entry.`,
    )
  }
  if (isShareable && chunkIdsNeed && [...compilation.chunks].some((chunk) => !chunk.hasRuntime())) {
    warnings.push(
      `Another app on the page that uses the chunk global "${chunkGlobal}" can have the same chunk IDs, and each would then miss its own chunks. ` +
        `Remove \`output.chunkLoadingGlobal\`, put "${namespace}" in its name, or upgrade to ${chunkIdsNeed}, where chunk IDs depend on the namespace.`,
    )
  }
  return warnings
}
