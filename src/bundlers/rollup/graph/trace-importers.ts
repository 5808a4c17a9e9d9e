import { readImporter, traceImporters, type Importers } from '../../../analysis/importers.js'
import { remember } from '../../../common/remember.js'
import type { ModuleGraph } from './module-graph.js'
import { realId, resourceOf } from '../module-ids.js'

/** The core asks by which request a module is imported. These bundlers do not keep that, so it is found beforehand. */
export async function readImporters({
  modules,
  exposed,
  importers,
  targetOf,
  readings,
}: ModuleGraph): Promise<Importers> {
  const texts = {
    file: (key: string) => resourceOf(key)?.file,
    code: (key: string) => modules.get(key)!.code(),
  }
  const incoming = new Map<string, { key: string; request: string }[]>()
  const passedOn = new Map<string, Set<string>>()
  const carriers = new Set(exposed.map(({ id }) => id))

  async function read(key: string): Promise<void> {
    const targets = new Set<string>()
    passedOn.set(key, targets)
    const importer = !texts.file(key)?.endsWith('.html') && readImporter(key, texts, readings)
    if (!importer) return
    const { requests, record } = importer
    const forwarded = new Set(
      [...record.indirectExports, ...record.starExports].map(({ request }) => request),
    )
    await Promise.all(
      requests.map(async ({ request, kind }) => {
        const target = (kind === 'static' || kind === 'require') && (await targetOf(request, key, kind))
        if (!target) return
        remember(incoming, target, () => []).push({ key, request })
        if (forwarded.has(request)) targets.add(target)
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
    new Map(exposed.map((module) => [module.id, module.exposed!])),
    { ...texts, importers: (key) => incoming.get(key) ?? [] },
    readings,
  )
}
