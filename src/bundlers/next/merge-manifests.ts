import { sortedRecord } from '../../common/sorted-record.js'
import { digest } from '../../ids/hash.js'
import type { Manifest, ManifestModule } from '../../manifest/format.js'

const byKey = <T>(record: Record<string, T>): Record<string, T> => sortedRecord(Object.entries(record))

const union = (a: string[] = [], b: string[] = []): string[] => [...new Set([...a, ...b])].sort()

function mergeModules(pages: ManifestModule | undefined, app: ManifestModule): ManifestModule {
  if (!pages?.importable) return app
  if (!app.importable) return pages
  const copiedBy = union(pages.copiedBy, app.copiedBy)
  return {
    ...app,
    exports: union(pages.exports, app.exports),
    partial: app.partial && pages.partial,
    open: app.open ?? pages.open,
    copiedBy: copiedBy.length > 0 ? copiedBy : undefined,
  }
}

const exposes = ({ modules }: Manifest): boolean => Object.values(modules).some(({ exposed }) => exposed)

/** One manifest from those of the two routers. Where they differ, the app router's settings count. */
export function mergeManifests(pages: Manifest, app: Manifest): Manifest {
  const modules = { ...pages.modules }
  for (const [path, module] of Object.entries(app.modules))
    modules[path] = mergeModules(pages.modules[path], module)
  const exposing = [pages, app].filter(exposes)
  const main = exposing.at(-1) ?? app
  // An SVG component imports the installed React, which new code must not get.
  const react = ['react', 'react/jsx-runtime'].filter((path) => modules[path]?.importable)

  return {
    ...main,
    release: exposing.length > 1 ? digest(`${pages.release} ${app.release}`) : main.release,
    specifiers: byKey({
      ...pages.specifiers,
      ...app.specifiers,
      ...Object.fromEntries(react.map((path) => [path, path])),
    }),
    aliases: byKey({ ...pages.aliases, ...app.aliases }),
    jsx: exposing.findLast(({ jsx }) => jsx.runtime === 'automatic')?.jsx ?? main.jsx,
    define: byKey({ ...pages.define, ...app.define }),
    modules: byKey(modules),
  }
}
