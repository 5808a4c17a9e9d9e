/** Measures a build for the `cost` command. */
import { existsSync, realpathSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { OutputChunk, Plugin } from 'rollup'
import { closure } from '../../../common/closure.js'
import { writeMeasurement, type MeasureRequest, type OutputScript } from '../../../manifest/measurement.js'
import type { CheckedOptions } from '../../../options/options.js'
import { MANIFEST_NAME } from '../../../options/resolve-options.js'
import { realId, resourceOf } from '../module-ids.js'

const fileBehind = (id: string): string | undefined => resourceOf(realId(id))?.file

/** @param rootOf The bundler's root folder. Nothing for a build that no page loads. */
export function measuringHooks(
  request: MeasureRequest,
  options: CheckedOptions,
  rootOf: (context: object) => string | undefined,
): Omit<Plugin, 'name'> {
  return {
    outputOptions: (output) => ({ ...output, sourcemap: 'hidden', sourcemapPathTransform: undefined }),

    generateBundle: {
      order: 'post',
      handler({ dir, file }, bundle) {
        const root = rootOf(this)
        const chunks = Object.values(bundle).filter(
          (output): output is OutputChunk => output.type === 'chunk',
        )
        const initial = closure(
          chunks.flatMap(({ isEntry, fileName }) => (isEntry ? fileName : [])),
          (name) => (bundle[name] as OutputChunk | undefined)?.imports ?? [],
        )
        const folders = new Map(
          chunks.map(({ code, map, fileName }): [OutputScript, string] => [
            { code, map: map ?? undefined, isInitial: initial.has(fileName) },
            dirname(file ?? resolve(dir ?? '.', fileName)),
          ]),
        )
        const imports = [...this.getModuleIds()].flatMap((id) => {
          const { importedIds, dynamicallyImportedIds } = this.getModuleInfo(id)!
          return [...importedIds, ...dynamicallyImportedIds].map((target) => [id, target].map(fileBehind))
        })
        const manifest = bundle[options.manifest || MANIFEST_NAME]

        if (root !== undefined) {
          writeMeasurement(
            request,
            {
              context: realpathSync(resolve(root, options.context ?? '.')),
              scripts: [...folders.keys()],
              fileOf(source, script) {
                const found = resolve(folders.get(script)!, source.split('?')[0]!)
                return !found.includes('\0') && existsSync(found) ? found : undefined
              },
              imports: imports.filter((pair): pair is [string, string] => pair.every(Boolean)),
              manifest: manifest?.type === 'asset' ? String(manifest.source) : undefined,
            },
            options,
          )
        }
        // The app did not ask for these, and must not come to publish them.
        for (const name of Object.keys(bundle)) if (name.endsWith('.map')) delete bundle[name]
      },
    },
  }
}
