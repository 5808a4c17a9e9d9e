// Turns each host in src/runtime/hosts into the text of one expression, for adapters to inject.
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, readdir, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { transform } from '@swc/core'
import { build } from 'esbuild'
import { minify } from 'terser'

const HOSTS = fileURLToPath(new URL('../src/runtime/hosts', import.meta.url))
const CACHE = fileURLToPath(new URL('../.cache/runtimes', import.meta.url))

const wordsOf = (text) => text.trim().split(/\s+/)
const anyOf = (words) => new RegExp(`^(${words.join('|')})$`)

// The minifier may rename these, as they never leave one host. None may also name something public or built in.
const PRIVATE_PROPERTIES = `
  traps available fetchChunks published factories ensureChunk
  position arrived readFrom forwarded localNames makeBody primed linked earlyImports cyclic getExports
  view getters getNamespace getValue names need body`

// The core and its layers can come from different versions, so a name here keeps its place, and new ones go last.
// None may also be a name that React or Vue uses.
const SHARED_PROPERTIES = `
  replacement runOriginal original running pending fresh started shown importers errors used ended
  evaluate dropCache hasRun slotOf rowOf publish transact showStandIns ownPathOf takesOnlyStandIns`
const SHORT_NAMES = Object.fromEntries(
  wordsOf(SHARED_PROPERTIES).map((name, index) => [name, `$${index.toString(36)}`]),
)

/** Each variant as it is, and with each one of these features. */
const orWith = (variants, ...added) =>
  variants.flatMap((features) => [features, ...added.map((more) => [...features, more])])

const COMPONENT_LAYERS = orWith([[], ['keeper'], ['development']], 'es5')

/** The sets of constants (src/build-constants.d.ts) that a host is built with. Any other is built once. */
const VARIANTS = {
  webpack: orWith(orWith([[]], 'tla', 'es5'), 'commonjs'),
  rollup: orWith(orWith(orWith([[]], 'tla'), 'commonjs'), 'forwards', 'cycles'),
  react: COMPONENT_LAYERS,
  vue: COMPONENT_LAYERS,
  live: [[], ['es5']],
  'wrap-factories': [[], ['es5']],
  'early-exports': [[], ['es5']],
  'unlisted-chunks': [[], ['es5']],
}

const OUTER_NAMES = 'lupdbfhjOmvygkxwEPARMBDCFGHIJKLNQSTUVWXYZqz_$'
const LOCAL_NAMES = 'ertoinsaclupdbfhjmvwxygkqz_ZYXWV'

/** The nth name that can be spelled with these letters. */
const alphabet = (letters) => ({
  get: function name(n) {
    return (n >= letters.length ? name(Math.floor(n / letters.length) - 1) : '') + letters[n % letters.length]
  },
})

async function bundle(entry, features) {
  const { outputFiles } = await build({
    stdin: { contents: `import install from ${JSON.stringify(entry)}; RETURN(install)`, resolveDir: '/' },
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2015',
    minifySyntax: true,
    mangleProps: anyOf(Object.keys(SHORT_NAMES)),
    mangleCache: SHORT_NAMES,
    define: {
      ES5: String(features.includes('es5')),
      TLA: String(features.includes('tla')),
      FORWARDS: String(features.includes('forwards') || features.includes('cycles')),
      CYCLES: String(features.includes('cycles')),
      KEEPER: String(features.includes('keeper') || features.includes('development')),
      DEVELOPMENT: String(features.includes('development')),
      COMMONJS: String(features.includes('commonjs')),
    },
  })
  const [{ text }] = outputFiles
  if (!features.includes('es5')) return text
  return (await transform(text, { isModule: false, swcrc: false, jsc: { target: 'es5', loose: true } })).code
}

async function shrink(code, ecma) {
  const regex = anyOf(wordsOf(PRIVATE_PROPERTIES))
  // With rarer letters for the outer names, every function's locals are free to be the same few, which gzips better.
  const outer = await minify(code, {
    toplevel: true,
    ecma,
    compress: { passes: 5, inline: 1, keep_fargs: false, unsafe_arrows: ecma > 5 },
    mangle: {
      nth_identifier: alphabet(OUTER_NAMES),
      properties: { regex, builtins: true, nth_identifier: alphabet(LOCAL_NAMES) },
    },
  })
  const compress = { inline: 1, hoist_funs: true }
  return (await minify(outer.code, { ecma, compress, mangle: { nth_identifier: alphabet(LOCAL_NAMES) } }))
    .code
}

/** Minifying every variant takes longer than all the rest of a build. */
async function cached(source, make) {
  const key = createHash('sha256').update(source)
  key
    .update(await readFile(new URL(import.meta.url)))
    .update(createRequire(import.meta.url)('terser/package.json').version)
  const file = join(CACHE, key.digest('hex'))
  if (!existsSync(file)) {
    await mkdir(CACHE, { recursive: true })
    await writeFile(file, await make())
  }
  return readFile(file, 'utf8')
}

async function compile(host, features) {
  const source = await bundle(join(HOSTS, `${host}.ts`), features)
  const code = await cached(source, () => shrink(source, features.includes('es5') ? 5 : 2015))
  return `function(){${code.replace(/(?:^|[,;]|(?<=}))RETURN\(/, ';return(')}}()`
}

/** The layers that the compiler writes into scripts and previews, by name. */
export async function buildLayers() {
  const names = ['live', 'react', 'vue', 'react-keeper', 'vue-keeper']
  const texts = names.map((name) => name.split('-')).map(([host, ...features]) => compile(host, features))
  return Object.fromEntries((await Promise.all(texts)).map((text, index) => [names[index], text]))
}

export async function buildRuntimes(output) {
  await mkdir(output, { recursive: true })
  const jobs = (await readdir(HOSTS)).flatMap((file) => {
    const host = basename(file, '.ts')
    return (VARIANTS[host] ?? [[]]).map(async (features) =>
      writeFile(join(output, `${[host, ...features].join('-')}.txt`), await compile(host, features)),
    )
  })
  await Promise.all(jobs)
}
