// Turns each host in src/runtime/hosts into the text of one expression, for adapters to inject.
import { mkdir, readFile, readdir, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { transform } from '@swc/core'
import { build } from 'esbuild'
import { minify } from 'terser'

// Properties that never leave the runtime. None may also name something public or built in.
const INTERNAL =
  /^(replacement|runOriginal|original|current|running|pending|fresh|started|shown|traps|importers|errors|used|ended|available|evaluate|fetchChunks|dropCache|published|position|arrived|bindings|readFrom|forwarded|localNames|makeBody|primed|cyclic|getExports)$/

const VARIANTS = [[], ['tla'], ['es5']].flatMap((features) => [features, [...features, 'commonjs']])

const OUTER_NAMES = 'lupdbfhjOmvygkxwEPARMBDCFGHIJKLNQSTUVWXYZ'
const LOCAL_NAMES = 'ertoinsaclupdbfhjmvwxygkqz_ZYXWV'

/** The nth name that can be spelled with these letters. */
const alphabet = (letters) => ({
  get: function name(n) {
    return (n >= letters.length ? name(Math.floor(n / letters.length) - 1) : '') + letters[n % letters.length]
  },
})

async function compile(entry, features) {
  const es5 = features.includes('es5')
  const { outputFiles } = await build({
    stdin: { contents: `import install from ${JSON.stringify(entry)}; RETURN(install)`, resolveDir: '/' },
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2015',
    minifySyntax: true,
    define: {
      ES5: String(es5),
      TLA: String(features.includes('tla')),
      COMMONJS: String(features.includes('commonjs')),
      PUBLISHES: String(/\bpublished\b/.test(await readFile(entry, 'utf8'))),
    },
  })
  let code = outputFiles[0].text
  if (es5) {
    ;({ code } = await transform(code, {
      isModule: false,
      swcrc: false,
      jsc: { target: 'es5', loose: true },
    }))
  }
  // With rarer letters for the outer names, every function's locals are free to be the same few, which gzips better.
  const outer = await minify(code, {
    toplevel: true,
    ecma: es5 ? 5 : 2015,
    compress: { passes: 3, keep_fargs: false, unsafe_arrows: !es5 },
    mangle: {
      nth_identifier: alphabet(OUTER_NAMES),
      properties: { regex: INTERNAL, builtins: true, nth_identifier: alphabet(LOCAL_NAMES) },
    },
  })
  const minified = await minify(outer.code, {
    ecma: es5 ? 5 : 2015,
    compress: false,
    mangle: { nth_identifier: alphabet(LOCAL_NAMES) },
  })
  return `function(){${minified.code.replace(/(?:^|[,;])RETURN\(/, ';return(')}}()`
}

export async function buildRuntimes(hosts, output) {
  await mkdir(output, { recursive: true })
  const jobs = (await readdir(hosts)).flatMap((file) =>
    VARIANTS.map(async (features) => {
      const name = [basename(file, '.ts'), ...features].join('-')
      await writeFile(join(output, `${name}.txt`), await compile(join(hosts, file), features))
    }),
  )
  await Promise.all(jobs)
}
