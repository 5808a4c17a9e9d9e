/** With `dev --site`, what makes a page load again in place of a swap. */
import { closure } from '../common/closure.js'
import type { Manifest, ManifestModule } from '../manifest/format.js'
import type { QueueEntry, Runtime } from '../runtime/api.js'

export interface SwapFacts {
  /** The IDs of the modules whose swap would miss a copy that an unexposed module holds. */
  copied: string[]
  /** Those whose components show a swap by themselves, even if nothing looks different. */
  inPlace: string[]
}

export function readSwapFacts({ modules, framework }: Manifest): SwapFacts {
  const exposed = Object.keys(modules).filter((path) => modules[path]!.exposed)
  const importsOf = (path: string): string[] =>
    Object.values(modules[path]!.imports ?? {})
      .flatMap((target) => [target, ...Object.values(modules[target]?.forwards ?? {})])
      .filter((target) => modules[target]?.exposed)
  const hasComponents = ({ live, file = '' }: ManifestModule): boolean =>
    live ? !!live.components : !!framework && /\.(?:[jt]sx|vue)$/.test(file)
  // A module runs again for what it imports, unless those are components.
  const copied = closure(
    exposed.filter((path) => modules[path]!.copiedBy),
    (path) => importsOf(path).filter((target) => !hasComponents(modules[target]!)),
  )
  return {
    copied: [...copied].map((path) => modules[path]!.id),
    inPlace: exposed.flatMap((path) => (hasComponents(modules[path]!) ? modules[path]!.id : [])),
  }
}

/**
 * Runs in the page before anything else, from this function's text, so it may use nothing else of this file.
 *
 * @param name The script's. The page may load the published script of that name, which must not replace the folder.
 */
export function reloadWhenStale(
  base: string,
  namespace: string,
  name: string,
  { copied, inPlace }: SwapFacts,
): void {
  const queue = (globalThis.__overrides__ ||= [])
  let versions = 0
  let own: QueueEntry | undefined

  function admit(entry: QueueEntry): void {
    const [target, run] = entry
    if (target !== namespace || (run as { script?: string }).script !== name) return
    if (!(document.currentScript as HTMLScriptElement | null)?.src.startsWith(base))
      return void (entry[1] = () => {})
    if (own) queue.splice(queue.indexOf(own), 1)
    own = entry
    versions++
    // Without its name, a published script cannot take it out of the queue.
    entry[1] = (runtime) => run(runtime)
  }
  const guarded =
    (next: typeof queue.push) =>
    (...entries: QueueEntry[]) => (entries.forEach(admit), next.apply(queue, entries))
  let push = guarded(queue.push)
  Object.defineProperty(queue, 'push', {
    get: () => push,
    set(next) {
      push = guarded(next)
    },
    configurable: true,
  })

  // What goes wrong as the page starts would go wrong again.
  const reload = (): unknown => versions > 1 && location.reload()

  function follow(runtime: Runtime): void {
    Object.assign(runtime, { onStale: reload })
    runtime.on('error', (error) => {
      // An error that names no override comes from running a module again, as with a custom element.
      const { file, cause } = Object(error)
      if (!file || cause?.name === 'NotSupportedError') reload()
    })
    runtime.on('change', ({ ids = [] }) => {
      const loaded = runtime
        .list()
        .flatMap((module) => (module.loaded && ids.includes(module.id) ? module.id : []))
      if (versions < 2 || loaded.length === 0) return
      if (loaded.some((id) => copied.includes(id))) return void reload()
      if (loaded.every((id) => inPlace.includes(id))) return
      // Only the page can tell whether the app renders again on a change.
      const timer = setTimeout(reload, 300)
      const watcher = new MutationObserver(() => (clearTimeout(timer), watcher.disconnect()))
      watcher.observe(document.body, {
        subtree: true,
        childList: true,
        characterData: true,
        attributes: true,
      })
    })
  }
  queue.push([namespace, follow])
}
