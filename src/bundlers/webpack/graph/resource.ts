import type { Module, NormalModule } from 'webpack'

/** The file and query that a module came from. */
export function resourceOf(module: Module): { file: string; query?: string } | undefined {
  const { resource, matchResource } = module as Partial<NormalModule>
  const text = matchResource || resource
  if (!text || /^[a-z][\w+.-]+:/i.test(text)) return undefined
  // A `?` or `#` in a file's name is escaped.
  // oxlint-disable-next-line no-control-regex
  const [, path, query] = /^((?:[\0\u200b].|[^?#])*)(.*)$/s.exec(text)!
  // A request can be loaders and a query alone.
  if (!path) return undefined
  // oxlint-disable-next-line no-control-regex
  return { file: path.replace(/[\0\u200b](.)/g, '$1'), query: query || undefined }
}
