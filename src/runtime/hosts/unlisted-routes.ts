/** In a scope-hoisted bundle, a module that the table leaves out comes by the routes that bring its importer. */
import type { Runtime } from '../api.js'
import type { Route } from '../core/hoisted/reach.js'
import type { Table } from '../core/table.js'
import { createAddImports } from '../core/unlisted.js'

/** Returns the function that each entry passes its routes through. Scripts can come before them or after. */
export default function install(runtime: Runtime, table: Table): (routes: Route[]) => Route[] {
  const known: Route[] = []
  const extensions: ((route: Route) => void)[] = []

  const addImports = createAddImports(table, (id, names, importer) => {
    function extend({ brings = {} }: Route): void {
      const before = brings[id] || []
      if (!brings[importer] || !Array.isArray(before)) return
      // A value has no names.
      brings[id] = names.length > 0 ? before.concat(names) : 'all'
    }
    extensions.push(extend)
    known.forEach(extend)
  })
  Object.assign(runtime, { addImports })

  return (routes) => {
    known.push(...routes)
    for (const extend of extensions) routes.forEach(extend)
    return routes
  }
}
