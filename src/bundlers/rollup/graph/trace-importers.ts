import { SCRIPT_EXTENSION } from '../../../ids/logical-path.js'
import { traceImporters, type ImporterCache, type Importers } from '../../../analysis/importers.js'
import type { Dependency } from '../../../analysis/dependencies.js'
import { readOutline } from '../../../analysis/outline.js'
import { readSource } from '../../../common/source-text.js'
import { parse } from '../../../analysis/syntax.js'
import type { Analysis } from './analysis.js'
import { realId, resourceOf } from '../module-ids.js'

interface Request extends Pick<Dependency, 'request' | 'kind'> {
  passesOn?: boolean
}

function requestsIn(text: string, file: string): Request[] {
  const parsed = parse(text, file)
  const { hasModuleSyntax, staticImports, staticExports } = parsed.module
  if (!hasModuleSyntax) return readOutline(text, parsed).dependencies
  return [
    ...staticImports.map(({ moduleRequest }): Request => ({ request: moduleRequest.value, kind: 'static' })),
    ...staticExports.flatMap(({ entries }) =>
      entries.flatMap(({ moduleRequest }): Request[] =>
        moduleRequest ? [{ request: moduleRequest.value, kind: 'static', passesOn: true }] : [],
      ),
    ),
  ]
}

/** The core asks by which request a module is imported. These bundlers do not keep that, so it is found beforehand. */
export async function readImporters(
  { modules, exposed, importers, targetOf }: Analysis,
  cache: ImporterCache,
): Promise<Importers> {
  const incoming = new Map<string, { key: string; request: string }[]>()
  const passedOn = new Map<string, Set<string>>()
  const carriers = new Set(exposed.map(({ id }) => id))

  async function read(key: string): Promise<void> {
    const targets = new Set<string>()
    passedOn.set(key, targets)
    const file = resourceOf(key)?.file
    if (!file || file.endsWith('.html')) return
    const source = SCRIPT_EXTENSION.test(file) ? readSource(file) : undefined
    const requests =
      source === undefined ? requestsIn(modules.get(key)!.code(), 'compiled.js') : requestsIn(source, file)
    await Promise.all(
      requests.map(async ({ request, kind, passesOn }) => {
        const target = await targetOf(request, key, kind)
        if (!target) return
        incoming.set(target, [...(incoming.get(target) ?? []), { key, request }])
        if (passesOn) targets.add(target)
      }),
    )
  }

  for (let next = [...carriers]; next.length > 0;) {
    const above = next
      .flatMap(importers)
      .flatMap((id) => (realId(id) === id ? id : importers(id)))
      .filter((id) => !carriers.has(id))
    const unexposed = [...new Set(above)]
    await Promise.all(unexposed.filter((id) => !passedOn.has(id)).map(read))
    next = unexposed.filter((id) => [...passedOn.get(id)!].some((target) => carriers.has(target)))
    for (const id of next) carriers.add(id)
  }

  return traceImporters(
    new Map(exposed.map(({ id, notes }) => [id, notes.exposed!])),
    {
      importers: (key) => incoming.get(key) ?? [],
      file: (key) => resourceOf(key)?.file,
      code: (key) => modules.get(key)!.code(),
    },
    cache,
  )
}
