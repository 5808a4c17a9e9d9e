import { createContext, runInContext } from 'node:vm'
import { createModuleLoader } from './module-loader.js'

/**
 * A global object of its own, with just enough of a document for chunk loaders. Like a page with a strict
 * CSP, it refuses `eval`.
 */
export function createPage() {
  const builds = []
  const page = {
    /** The names of modules as they ran. */
    log: [],
    /** What went to `console.error`. */
    consoleErrors: [],
    /** The lazy chunks that were asked for. */
    fetched: [],
    offline: false,

    run: (code, filename) => runInContext(code, page.global, { filename }),

    async load(build, scripts = build.scripts) {
      builds.push(build)
      if (build.preview) page.run(build.preview)
      for (const file of scripts) {
        if (build.format) await loadModule(build, file)
        else page.run(build.read(file), file)
      }
      await page.settle()
      return page
    },

    /** Waits for promises and chunk loads that are under way. */
    settle: () => new Promise((resolve) => setTimeout(resolve, 5)),

    /** Queues a callback, as an override script does. */
    queue: (callback, namespace = 'shop') => (page.global.__overrides__ ??= []).push([namespace, callback]),

    get app() {
      return page.global.app
    },
    get runtime() {
      return page.global.__overrides__.runtimes[0]
    },
    /** Empties `log` and returns what it held. */
    takeLog: () => page.log.splice(0),
  }

  const loadModule = createModuleLoader(page)

  function fetchScript(element) {
    page.fetched.push(element.src)
    setImmediate(() => {
      const [, index, file] = /^(?:(\d+)\/)?(.*)$/.exec(element.src)
      if (page.offline) return element.onerror({ type: 'error', target: element })
      page.run(builds[index ?? builds.length - 1].read(file), file)
      element.onload({ type: 'load', target: element })
    })
  }

  page.global = createContext(
    {
      log: page.log,
      console: { ...console, error: (...values) => page.consoleErrors.push(values.at(-1)) },
      setTimeout,
      clearTimeout,
      URL,
      // Vite raises an event when a chunk fails to load.
      Event,
      dispatchEvent() {},
      location: new URL('http://localhost/'),
      document: {
        baseURI: 'http://localhost/',
        getElementsByTagName: () => [],
        querySelectorAll: () => [],
        createElement: () => ({ setAttribute() {}, getAttribute() {} }),
        head: { appendChild: fetchScript },
      },
    },
    { codeGeneration: { strings: false } },
  )
  page.run('self = window = globalThis')
  return page
}

/** `early` is queued before the bundle loads. */
export function openPage(build, early) {
  const page = createPage()
  if (early) page.queue(early, build.manifest.namespace)
  return page.load(build)
}

/** A factory that exports these values. */
export const exporting = (values) => (module, exports) => void Object.assign(exports, values)

/** A value from a page as this realm's plain data, for `toEqual`. */
export const plain = (value) => JSON.parse(JSON.stringify(value))
