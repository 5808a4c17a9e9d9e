import { posix } from 'node:path'
import { SourceTextModule } from 'node:vm'

/** Loads the files of a Rollup, Vite or Rolldown build into a page, as its `format` asks. */
export function createModuleLoader(page) {
  const loaded = new Map()
  const once = (build, file, make) => {
    const key = posix.join(build.folder, file)
    if (!loaded.has(key)) loaded.set(key, make())
    return loaded.get(key)
  }
  const beside = (file, specifier) => posix.join(posix.dirname(file), specifier)

  const esModule = (build, file) =>
    once(build, file, () => {
      return new SourceTextModule(build.read(file), {
        context: page.global,
        identifier: file,
        initializeImportMeta: (meta) => (meta.url = `http://localhost/${file}`),
        importModuleDynamically(specifier) {
          page.fetched.push(beside(file, specifier))
          if (page.offline) throw new TypeError(`Failed to fetch ${specifier}`)
          return evaluate(build, beside(file, specifier))
        },
      })
    })

  // Node cannot link two graphs that overlap at the same time.
  let linking = Promise.resolve()
  async function evaluate(build, file) {
    const module = esModule(build, file)
    const link = (specifier, { identifier }) => esModule(build, beside(identifier, specifier))
    await (linking = linking.then(() => module.status === 'unlinked' && module.link(link)))
    await module.evaluate()
    return module
  }

  function commonjs(build, file) {
    let isNew = false
    const module = once(build, file, () => ((isNew = true), { exports: {} }))
    const require = (specifier) => commonjs(build, beside(file, specifier))
    if (isNew)
      page.run(`(function (module, exports, require) {${build.read(file)}\n})`, file)(
        module,
        module.exports,
        require,
      )
    return module.exports
  }

  return (build, file) => {
    if (build.format === 'es')
      return evaluate(build, file).then(({ namespace }) => (page.exports = namespace))
    return build.format === 'cjs' ? (page.exports = commonjs(build, file)) : page.run(build.read(file), file)
  }
}
