/** What a module imports, as the linker will see it. */
import { InputError, type Position } from '../../compiler/diagnostics.js'
import { readPreparedScript } from '../../compiler/link/toolchain-content.js'
import { importMembers } from '../../compiler/link/trimmed.js'
import type { AppModule } from '../../compiler/release.js'
import type { Request } from '../../compiler/read/script-scan.js'
import { locate } from '../../compiler/read/transpile.js'
import type { Output } from '../drivers/driver.js'
import type { Names } from './copy.js'

export interface ListedImport extends Pick<Request, 'specifier' | 'suffix' | 'kind'> {
  /** Those of all the module's imports of this specifier. */
  names: Names
  /** It has only `import` and `export` statements for it. */
  isStatic: boolean
  /** `names` again, with the members that it reads in the place of a module's trimmed namespaces. */
  namesIn(module: AppModule): Names
  position(): Position
}

const listed = new WeakMap<Output, { constants: object; imports: ListedImport[] }>()

function readImports(
  name: string,
  output: Output & { kind: 'script' },
  constants: Record<string, string>,
  trimmed?: [specifier: string, module: AppModule],
): ListedImport[] {
  const { text, scan } = readPreparedScript(name, output, constants)
  for (const request of scan.requests)
    if (request.specifier === trimmed?.[0] && request.kind === 'import')
      importMembers(scan, request, trimmed[1])
  const imports = new Map<string, ListedImport>()
  const requests = scan.requests
    .filter(({ unreachable }) => !unreachable)
    .flatMap(
      (request) =>
        request.alternatives?.map((specifier) => ({ ...request, specifier, suffix: undefined })) ?? request,
    )
  for (const { specifier, suffix, kind, start, whole, names } of requests) {
    const key = JSON.stringify([specifier, suffix])
    const before = imports.get(key)
    const used = names.flatMap((one) => (one.use === 'unused' ? [] : one.name))
    imports.set(key, {
      specifier,
      suffix,
      kind,
      names: whole || before?.names === 'all' ? 'all' : new Set([...(before?.names ?? []), ...used]),
      isStatic: kind === 'import' && (before?.isStatic ?? true),
      namesIn: (module) =>
        readImports(name, output, constants, [specifier, module]).find(
          (other) => other.specifier === specifier,
        )!.names,
      position: before?.position ?? (() => locate(text, start)),
    })
  }
  return [...imports.values()]
}

export function listImports(name: string, output: Output, constants: Record<string, string>): ListedImport[] {
  if (output.kind !== 'script') return []
  const known = listed.get(output)
  if (known?.constants === constants) return known.imports
  try {
    return listed.set(output, { constants, imports: readImports(name, output, constants) }).get(output)!
      .imports
  } catch (error) {
    // The linker meets the same fault, and reports it with its place.
    if (error instanceof InputError) return []
    throw error
  }
}
