import { beforeAll, expect, it } from 'vitest'
import { scriptFor } from '../framework/support.js'
import { rspack } from '../support/bundlers.js'
import { openPage } from '../support/page.js'
import { createProject } from '../support/project.js'

let build
beforeAll(async () => {
  const root = createProject({
    'src/index.js': "import { run } from './run.js'; globalThis.app = { run: () => run() }",
    'src/run.js': 'export const run = () => 0',
  })
  build = await rspack.build(root, { options: { expose: 'src/run.js' } })
})

async function guarded(source) {
  const page = await openPage(build)
  page.run(await scriptFor(build, { 'src/run.js': source }, { guardLoops: true }))
  return page.app.run
}

it('leaves every kind of loop that ends as it was', async () => {
  const run = await guarded(`export let n = 0
    export async function run() {
      outer: for (const a of [1, 2]) for (const b in [1, 2]) { if (b > 0) continue outer; n += a }
      if (n) while (n < 10) n++
      else n = -1
      do n += 10; while (n < 30)
      for (var i = 0; i < 2; i++);
      for await (const c of [100]) n += c
      return n + i
    }`)
  expect(await run()).toBe(132)
})

it('stops a loop that catches its own errors, and not the short one inside it', async () => {
  const run = await guarded(
    'const sum = () => { for (const n of [1]) return n }\nexport const run = () => { for (;;) try { sum() } catch {} }',
  )
  expect(run).toThrow('This loop was stopped')
})

it('runs a loop that it stopped again, once that can end', async () => {
  const run = await guarded(`let calls = 0
    const countTo = (end) => { let n = 0; while (n !== end) n++; return n }
    export const run = () => countTo(++calls < 3 ? -1 : 3)`)
  expect(run).toThrow('This loop was stopped')
  expect(run).toThrow('This loop was stopped')
  expect(run()).toBe(3)
})

it('lets a loop go on that waits between its turns', async () => {
  const run = await guarded(
    'export async function run() { for (let n = 0; n < 3; n++) await new Promise((go) => setTimeout(go, 400)); return "ended" }',
  )
  expect(await run()).toBe('ended')
})
