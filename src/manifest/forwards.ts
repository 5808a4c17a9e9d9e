import type { Build } from './build.js'

/** The exposed module that one of a barrel's names comes from, if any does. */
export function originOf(build: Build, key: string, name: string, seen: string[] = []): string | undefined {
  const barrel = build.exposed.get(key)
  if (!barrel) return build.importers.origins(key, name).find((origin) => build.exposed.has(origin))
  if (seen.includes(key)) return undefined

  const { reexports = [], exports } = barrel.facts
  const ways = reexports.filter(({ exported }) => (exports.includes(name) ? exported === name : !exported))
  for (const { request, imported, exported } of ways) {
    const target = barrel.imports.find((fact) => fact.kind === 'static' && fact.request === request)?.target
    const there = exported ? imported : name
    if (!target || !there) continue
    const origin = originOf(build, target, there, [...seen, key])
    if (origin) return origin
    if (build.exposed.get(target)?.facts.exports.includes(there)) return target
  }
  return undefined
}
