// npm run bench:compiler
// It exits with 1 if a ratio misses its target.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import Babel from '@babel/standalone'
import { build } from 'esbuild'
import { check, compile, eject, parseManifest } from '../../dist/compiler.js'

const FILE = 'src/views/card.tsx'
const component = (n) => `
interface Props${n} {
  name: string
  cents?: number
}

export function Tile${n}({ name, cents = ${n} }: Props${n}) {
  const [open, setOpen] = useState<boolean>(false)
  const label = open ? 'Less' : \`More about \${name}…\`
  return (
    <section className="tile" data-open={open}>
      <h2>{name} {money(cents)}</h2>
      <button onClick={() => setOpen((was) => !was)}>{label}</button>
    </section>
  )
}
`
const header = `import { useState } from 'react'\nimport { money } from '../money'\n`
const source = header + Array.from({ length: 13 }, (_, n) => component(n)).join('') + '\n'

const importable = (id, rest) => ({ id, exposed: false, importable: true, ...rest })
const manifest = parseManifest({
  format: 1,
  namespace: 'shop',
  release: 'r1',
  modules: {
    ...Object.fromEntries(
      Array.from({ length: 2000 }, (_, n) => [`src/other/m${n}`, { id: `m${n}`, exposed: false }]),
    ),
    react: importable('a', { type: 'commonjs', open: true }),
    'react/jsx-runtime': importable('b', { type: 'commonjs', open: true }),
    'src/money': importable('c', { type: 'esm', exports: ['money'] }),
    'src/views/card': importable('d', { exposed: true, type: 'esm', file: FILE, hash: 'h', source }),
  },
})

/** Other work on the machine disturbs this far less than it does the wall clock. */
function cpuTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/** Runs the tasks in turn, in reverse on every other round, and gives each one's sorted times. */
async function race(rounds, warmUp, tasks, now = cpuTime) {
  const times = tasks.map(() => [])
  for (let round = -warmUp; round < rounds; round++) {
    const order = [...tasks.keys()]
    for (const index of round % 2 ? order.reverse() : order) {
      const start = now()
      await tasks[index](round)
      if (round >= 0) times[index].push(now() - start)
    }
  }
  return times.map((list) => list.sort((a, b) => a - b))
}

function report(title, names, times, target) {
  const at = (list, share) => list[Math.round(share * (list.length - 1))]
  const ratio = at(times[0], 0.5) / at(times[1], 0.5)
  console.log(`${title}: ratio ${ratio.toFixed(2)}, target at most ${target}`)
  times.forEach((list, index) => {
    const [low, median, high] = [0.25, 0.5, 0.75].map((share) => at(list, share).toFixed(1))
    console.log(`  ${names[index]}: median ${median} ms, quartiles ${low} to ${high}, ${list.length} runs`)
  })
  if (ratio > target) process.exitCode = 1
}

const edited = (n) => source.replace('Less', `Less ${n}`)

async function ours(round) {
  const { ok, diagnostics } = await compile({ [FILE]: edited(round) }, { manifest })
  if (!ok) throw new Error(diagnostics[0].message)
}
const babel = (round) =>
  Babel.transform(edited(round), {
    filename: FILE,
    sourceMaps: true,
    presets: ['typescript', ['react', { runtime: 'automatic' }]],
    plugins: ['transform-modules-commonjs'],
  })
const lines = source.split('\n').length
report(
  `Compiling ${lines} lines of TSX`,
  ['compile', `Babel ${Babel.version}`],
  await race(100, 20, [ours, babel]),
  1,
)

for (const [name, from] of [
  ['compiler', '../../dist/compiler.js'],
  ['Sucrase', 'sucrase'],
  ['Babel', '@babel/standalone'],
]) {
  const stdin = { contents: `export * as all from '${from}'`, resolveDir: import.meta.dirname }
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  })
  console.log(
    `  ${name} in a browser: ${Math.round(gzipSync(outputFiles[0].contents).length / 1000)} kB gzipped`,
  )
}

const { files } = eject(FILE, { manifest })
const fleet = (size) => Array.from({ length: size }, (_, n) => ({ ...files, [FILE]: edited(n) }))
const sizes = [1000, 100]
const names = sizes.map((size) => `${size} folders`)

const inMemory = sizes.map(fleet).map((folders) => async () => {
  for (const folder of folders)
    if ((await check(folder, { manifest })).status !== 'fine') throw new Error('Not fine')
})
report('check()', names, await race(5, 1, inMemory), 12)

const root = mkdtempSync(join(tmpdir(), 'overrides-bench-'))
try {
  writeFileSync(join(root, 'overrides.manifest.json'), JSON.stringify(manifest))
  const bin = fileURLToPath(new URL('../../dist/bin.js', import.meta.url))
  const commands = sizes.map((size) => {
    fleet(size).forEach((folder, n) => {
      for (const [file, text] of Object.entries(folder)) {
        const path = join(root, `${size}/${n}`, file)
        mkdirSync(dirname(path), { recursive: true })
        writeFileSync(path, text)
      }
    })
    return () =>
      execFileSync(process.execPath, [bin, 'check', '--each', `${size}`], { cwd: root, stdio: 'pipe' })
  })
  report(
    'unplugin-overrides check, wall time',
    names,
    await race(3, 0, commands, () => performance.now()),
    12,
  )
} finally {
  rmSync(root, { recursive: true })
}
