// Turns each host in src/runtime/hosts into the text of one expression, for adapters to inject.
import { mkdir, readdir, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { transform } from '@swc/core'
import { build } from 'esbuild'
import { minify } from 'terser'

// The minifier may rename these, as they never leave the runtime. None may also name something public or built in.
const PRIVATE_PROPERTIES = `
  replacement runOriginal original current running pending fresh started shown traps importers errors used ended
  available evaluate fetchChunks dropCache published factories ensureChunk
  position arrived bindings readFrom forwarded localNames makeBody primed cyclic getExports
  view getters getNamespace getValue names need body`

const withCommonjs = (variants) => variants.flatMap((features) => [features, [...features, 'commonjs']])

/** The sets of constants (src/build-constants.d.ts) that a host is built with. Any other is built once. */
const VARIANTS = {
  webpack: withCommonjs([[], ['tla'], ['es5']]),
  rollup: withCommonjs([[], ['tla']]),
  'wrap-factories': [[], ['es5']],
  'early-exports': [[], ['es5']],
}

const OUTER_NAMES = 'lupdbfhjOmvygkxwEPARMBDCFGHIJKLNQSTUVWXYZ'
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
    define: {
      ES5: String(features.includes('es5')),
      TLA: String(features.includes('tla')),
      COMMONJS: String(features.includes('commonjs')),
    },
  })
  const [{ text }] = outputFiles
  if (!features.includes('es5')) return text
  return (await transform(text, { isModule: false, swcrc: false, jsc: { target: 'es5', loose: true } })).code
}

async function shrink(code, ecma) {
  const regex = new RegExp(`^(${PRIVATE_PROPERTIES.trim().split(/\s+/).join('|')})$`)
  // With rarer letters for the outer names, every function's locals are free to be the same few, which gzips better.
  const outer = await minify(code, {
    toplevel: true,
    ecma,
    compress: { passes: 3, inline: 1, hoist_funs: true, keep_fargs: false, unsafe_arrows: ecma > 5 },
    mangle: {
      nth_identifier: alphabet(OUTER_NAMES),
      properties: { regex, builtins: true, nth_identifier: alphabet(LOCAL_NAMES) },
    },
  })
  return (
    await minify(outer.code, { ecma, compress: false, mangle: { nth_identifier: alphabet(LOCAL_NAMES) } })
  ).code
}

async function compile(entry, features) {
  const code = await shrink(await bundle(entry, features), features.includes('es5') ? 5 : 2015)
  return `function(){${code.replace(/(?:^|[,;]|(?<=}))RETURN\(/, ';return(')}}()`
}

export async function buildRuntimes(hosts, output) {
  await mkdir(output, { recursive: true })
  const jobs = (await readdir(hosts)).flatMap((file) => {
    const host = basename(file, '.ts')
    return (VARIANTS[host] ?? [[]]).map(async (features) => {
      const name = [host, ...features].join('-')
      await writeFile(join(output, `${name}.txt`), await compile(join(hosts, file), features))
    })
  })
  await Promise.all(jobs)
}
