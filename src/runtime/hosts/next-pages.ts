/** Lets the bootstrap of a Next.js app load a page's entry, as if that were a lazy chunk. */
import { PAGES_PREFIX } from '../core/registry/next-pages.js'
import type { ChunkId } from '../core/registry/providers.js'

/** webpack's names. */
interface ChunkLoader {
  /** Loads a chunk. */
  e(id: ChunkId): Promise<unknown>
  /** Gives its script's file. */
  u(id: ChunkId): string
  /** The public path. */
  p: string
}

/** Next.js may have added a query, and escaped the path. */
const isInDocument = (url: string): boolean =>
  Array.from(document.querySelectorAll('script[src], link[rel=stylesheet]')).some((element) => {
    const path = (element.getAttribute('src') || element.getAttribute('href') || '').split('?')[0]!
    return unescape(path) === unescape(url)
  })

function loadStyleSheet(href: string): unknown {
  if (isInDocument(href)) return
  return new Promise((onload, reject) => {
    const onerror = (): void => reject(Error(`Loading ${href} failed.`))
    document.head.append(
      Object.assign(document.createElement('link'), { rel: 'stylesheet', href, onload, onerror }),
    )
  })
}

export default function install(
  loader: ChunkLoader,
  pages: ChunkId[][],
  files: Record<ChunkId, string[]>,
): void {
  const { e: ensureChunk, u: scriptOf } = loader
  const filesOf = (id: ChunkId, extension: string): string[] =>
    (files[id] || [])
      .filter((file) => file.split('?')[0]!.endsWith(extension))
      .map((file) => file.split('/').map(encodeURIComponent).join('/'))
  const hasScript = (id: ChunkId): boolean => filesOf(id, '.js').length > 0

  function loadPageChunk(id: ChunkId): Promise<unknown> {
    const sheets = filesOf(id, '.css').map((file) => loadStyleSheet(loader.p + file))
    return Promise.all([...sheets, hasScript(id) && ensureChunk(id)])
  }

  /** The page that the visitor is on has its files on the way, and needs no other. */
  function loadAnyPage(positions: string[]): Promise<unknown> {
    const choices = positions.map((position) => pages[Number(position)]!)
    const isOnItsWay = (id: ChunkId): boolean =>
      filesOf(id, '.js').every((file) => isInDocument(loader.p + file))
    const current = choices.find((chunks) => chunks.every(isOnItsWay))
    return Promise.all(current ? current.filter(hasScript).map(ensureChunk) : choices[0]!.map(loadPageChunk))
  }

  loader.u = (id) => filesOf(id, '.js')[0] || scriptOf(id)
  loader.e = (id) =>
    String(id).startsWith(PAGES_PREFIX)
      ? loadAnyPage(String(id).slice(PAGES_PREFIX.length).split(','))
      : ensureChunk(id)
}
