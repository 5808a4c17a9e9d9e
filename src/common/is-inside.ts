import { isAbsolute, relative, sep } from 'node:path'

/** Whether a path is a directory itself, or lies under it. */
export function isInside(directory: string, path: string): boolean {
  const way = relative(directory, path)
  return way.split(sep)[0] !== '..' && !isAbsolute(way)
}
