/** From a specifier to a file of the folder or a module of the release. */
import { ASSET_REQUEST } from '../../common/asset-types.js'
import { toLogicalPath } from '../../ids/logical-path.js'
import { suggest } from '../suggest.js'
import { directoryOf, isRelative, join, relative, toAppPath } from '../paths.js'
import { own, type Release } from '../release.js'
import type { Target, Unit } from '../read/unit.js'

export type { Target }

/** Whether it is an ES module, rather than a value. */
export function isNamespace({ unit, module }: Target): boolean {
  if (module) return (module.type ?? 'esm') === 'esm'
  return unit.content?.kind === 'script' && !unit.content.scan.commonjs
}

export class Resolver {
  private readonly release: Release
  /** By logical path. */
  private readonly units: Map<string, Unit>

  constructor(release: Release, units: Map<string, Unit>) {
    this.release = release
    this.units = units
  }

  private local(path: string): Target | undefined {
    const unit = this.units.get(path) ?? this.units.get(toLogicalPath(path))
    return unit && (unit.original ? { module: unit.original } : { unit })
  }

  /** By logical path, or by file. */
  at(path: string): Target | undefined {
    for (const candidate of [path, `${path}.json`, `${path}/index.json`]) {
      const module = this.release.find(candidate)
      const target = this.local(candidate) ?? (module && (this.local(module.path) ?? { module }))
      if (target) return target
    }
    return undefined
  }

  /** The paths that a specifier may mean, likeliest first. */
  private paths(specifier: string, from: Unit): string[] {
    if (isRelative(specifier)) {
      // After `mapping`, a fork's imports may be relative to the old place or to the new.
      const places = [toAppPath(from.file), from.appModule?.file ?? []].flat()
      return places.map((place) => join(directoryOf(place), specifier) || 'index')
    }
    const { specifiers, aliases } = this.release.manifest
    const aliased = Object.keys(aliases)
      .filter((prefix) => specifier === prefix || specifier.startsWith(`${prefix}/`))
      .sort((a, b) => b.length - a.length)
      .map((prefix) => join(aliases[prefix]!, specifier.slice(prefix.length)))
    return [own(specifiers, specifier) ?? [], aliased, join('', specifier)].flat()
  }

  resolve(written: string, from: Unit): Target | undefined {
    if (from.prepared?.targets.has(written)) return from.prepared.targets.get(written)
    const specifier = written.normalize('NFC')
    const paths = this.paths(specifier, from)
    const beside = isRelative(specifier) ? this.local(paths[0]!) : undefined
    if (beside?.unit) return beside
    const known = own(from.appModule?.imports, written)
    const targets = (known === undefined ? paths : [known, ...paths]).flatMap((path) => this.at(path) ?? [])
    const usable = targets.find(({ module }) => !module || module.importable)
    // A query such as `?url` asks for what every asset gives here.
    const isVariant = specifier.includes('?') && ASSET_REQUEST.test(specifier)
    return usable ?? (isVariant ? this.resolve(specifier.replace(/\?.*/, ''), from) : undefined) ?? targets[0]
  }

  /** Everything that a specifier with a variable part can reach, by the specifier that reaches it. */
  expand(prefix: string, suffix: string, from: Unit): Map<string, Target> {
    const directory = prefix.slice(0, prefix.lastIndexOf('/') + 1)
    const files = [
      ...[...this.units.values()].map(({ file }) => toAppPath(file)),
      ...this.release.importable.map(({ file, path }) => file ?? path),
    ]
    // With no folder to look in, there is only what the bundler found for the original.
    const specifiers = Object.keys({ ...from.appModule?.imports, ...from.prepared?.imports })
    for (const base of !prefix ? [] : this.paths(`${directory}x`, from).map((path) => path.slice(0, -1))) {
      for (const file of files.filter((other) => other.startsWith(base))) {
        const rest = file.slice(base.length)
        specifiers.push(
          ...[rest, toLogicalPath(rest), rest.replace(/\.json$/, '')].map((name) => directory + name),
        )
      }
    }
    return this.resolveAll(
      specifiers.filter((specifier) => specifier.startsWith(prefix) && specifier.endsWith(suffix)),
      from,
    )
  }

  /** Those of some specifiers that an override may import. */
  resolveAll(specifiers: string[], from: Unit): Map<string, Target> {
    const found = new Map<string, Target>()
    for (const specifier of specifiers) {
      const target = this.resolve(specifier, from)
      if (target && (target.unit ?? target.module.importable)) found.set(specifier, target)
    }
    return found
  }

  /** The path from the app's root that a relative or aliased specifier names. */
  appPathOf(specifier: string, from: Unit): string | undefined {
    const paths = this.paths(specifier, from)
    return isRelative(specifier) || paths.length > 1 ? paths[0] : undefined
  }

  /** The valid specifiers most like one that failed, in its style. */
  suggest(specifier: string, from: Unit): string[] {
    const paths = [...this.units.keys(), ...this.release.importable.map(({ path }) => path)]
    const { specifiers, aliases } = this.release.manifest
    if (isRelative(specifier)) {
      const packages = new Set(Object.keys(specifiers))
      const wanted = toLogicalPath(this.paths(specifier, from)[0]!)
      const local = paths.filter((path) => !packages.has(path))
      return suggest(wanted, local).map((path) => relative(directoryOf(toAppPath(from.file)), path))
    }
    const aliased = Object.entries(aliases)
      .filter(([prefix]) => specifier.startsWith(`${prefix}/`))
      .flatMap(([prefix, base]) =>
        paths.filter((path) => path.startsWith(`${base}/`)).map((path) => prefix + path.slice(base.length)),
      )
    return suggest(specifier, [...Object.keys(specifiers), ...aliased])
  }
}
