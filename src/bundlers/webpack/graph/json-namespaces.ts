/** The one difference that load/json-script.ts leaves: a strict ES module's namespace of JSON gains the data's keys. */
import type { Module, ModuleGraph } from 'webpack'
import { namesOfComputedImports } from '../../../analysis/dependencies.js'
import { readOutline } from '../../../analysis/outline.js'
import { parse } from '../../../analysis/parse.js'
import { remember } from '../../../common/remember.js'
import { PINS_MARK } from '../load/pins.js'
import type { Graph } from './read-graph.js'

function* importsOf(moduleGraph: ModuleGraph, module: Module): Generator<[Module, request?: string]> {
  for (const { originModule, dependency } of moduleGraph.getIncomingConnections(module)) {
    const { type, request } = dependency as { type: string; request?: string }
    if (!originModule || type.endsWith(' specifier')) continue
    if (!type.endsWith('context element')) yield [originModule, request]
    else for (const [importer] of importsOf(moduleGraph, originModule)) yield [importer]
  }
}

function takesMoreThanDefault(importer: Module, request: string | undefined): boolean {
  const code = importer.originalSource()?.source().toString() ?? ''
  const lists =
    request === undefined
      ? namesOfComputedImports(parse(code).program)
      : readOutline(code.split(PINS_MARK)[0]!).dependencies.flatMap((other) =>
          other.request === request ? [other.names] : [],
        )
  return lists.some((names) => !names || names.some((name) => name !== 'default'))
}

export function jsonWarnings(
  moduleGraph: ModuleGraph,
  { exposed, modules }: Graph,
  nameOf: (module: Module) => string,
): string[] {
  const answers = new Map<string, boolean>()
  const jsonByImporter = new Map<string, Set<string>>()
  for (const [key, { outline, asset }] of exposed) {
    const json = modules.get(key)!
    for (const [importer, request] of outline.type === 'json' && !asset ? importsOf(moduleGraph, json) : []) {
      const differs =
        importer.type === 'javascript/esm' &&
        remember(answers, `${request} ${importer.identifier()}`, () =>
          takesMoreThanDefault(importer, request),
        )
      if (differs) remember(jsonByImporter, nameOf(importer), () => new Set()).add(nameOf(json))
    }
  }
  return [...jsonByImporter].map(
    ([importer, files]) =>
      `${importer} takes more than \`default\` of ${[...files].sort().join(', ')}. On Rspack, the namespace of exposed JSON has the data's keys too, ` +
      'where a strict ES module would see `default` alone. Read `default` where you import it, or leave the JSON out of `expose`.',
  )
}
