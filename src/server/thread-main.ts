/** One copy of the app, with one script. An error that is not caught here ends the thread, and the server hears of it. */
import { PassThrough } from 'node:stream'
import { runInThisContext } from 'node:vm'
import { parentPort, workerData } from 'node:worker_threads'
import type { Queue } from '../runtime/api.js'
import type { ScriptLoad } from '../runtime/script-load.js'
import type { Job, Message, Sheet, ThreadData } from './messages.js'

type Render = (...args: unknown[]) => unknown

const { entry, script } = workerData as ThreadData
const send = (message: Message): void => parentPort!.postMessage(message)

const toError = (thrown: unknown): Error => (thrown instanceof Error ? thrown : new Error(String(thrown)))

let failure: Error | undefined
/**
 * The runtime has fallen back to an original, which the browser might not, and then the page would not hydrate.
 * So only the streams that have begun go on.
 */
function fail(thrown: unknown): void {
  send({ type: 'failure', error: (failure ??= toError(thrown)) })
}

/** Hears of each runtime as it starts, before any script does. */
function watchRuntimes(): void {
  let runtimes: Queue['runtimes']
  globalThis.__overrides__ = Object.defineProperty([], 'runtimes', {
    get: () => runtimes,
    set(all: NonNullable<Queue['runtimes']>) {
      runtimes = all
      all.at(-1)!.on('error', fail)
    },
  })
}

/** Runs the script before the app. Gives the function that waits for it to have applied. */
function runScript({ text, url }: NonNullable<ThreadData['script']>): () => Promise<Sheet[]> {
  const sheets: (() => Sheet[])[] = []
  const load: ScriptLoad = {
    results: [],
    takeStyles: (name, texts) => sheets.push(() => texts().map((css) => ({ script: name, css }))),
  }
  // A script reads its element as it starts, and runs none of the tenant's code until the app asks.
  const currentScript = {
    src: url,
    overridesLoad: load,
    hasAttribute: (name: string) => name === 'data-rendered',
  }
  watchRuntimes()
  Reflect.set(globalThis, 'document', { currentScript })
  try {
    runInThisContext(text, { filename: url })
  } finally {
    Reflect.deleteProperty(globalThis, 'document')
  }

  return async () => {
    if (load.results.length === 0)
      throw new Error(
        `No app in ${entry} took the script. Build the server with the plugin, and with the browser's \`expose\` and \`namespace\`.`,
      )
    for (const result of await Promise.all(load.results)) if (!result.ok) throw result.error
    return sheets.flatMap((take) => take())
  }
}

async function start(): Promise<Render> {
  const applied = script && runScript(script)
  const exports = await import(entry)
  // In CommonJS, webpack gives a promise for an entry with top-level await.
  const render = exports.render ?? (await exports.default)?.render
  if (typeof render !== 'function')
    throw new Error(
      `${entry} does not export a function named \`render\`. With webpack, set \`output.library.type\` too.`,
    )
  if (applied) send({ type: 'styles', sheets: await applied() })
  return render
}

/** Nothing for a value that is no stream. React's pipeable one has only `pipe`. */
function chunksOf(value: unknown): AsyncIterator<string | Uint8Array> | undefined {
  const source = Object(value)
  if (Symbol.asyncIterator in source) return source[Symbol.asyncIterator]()
  if (typeof source.pipe !== 'function') return undefined
  const through = new PassThrough()
  source.pipe(through)
  return through[Symbol.asyncIterator]()
}

async function answer({ id, args }: Job): Promise<void> {
  const output = await render(...args)
  const whole = chunksOf(output)
  const chunks = whole ?? chunksOf(Object(output).body)
  // Until the first chunk, a failure can still become the stock page.
  let step = await chunks?.next()
  if (failure) throw failure
  if (!chunks) return send({ type: 'output', id, output })
  if (whole) send({ type: 'output', id, output: undefined, stream: 'whole' })
  else send({ type: 'output', id, output: { ...(output as object), body: undefined }, stream: 'body' })

  for (; step && !step.done; step = await chunks.next()) {
    // A copy, as a view would be sent with the whole of its buffer.
    const chunk =
      typeof step.value === 'string' ? new TextEncoder().encode(step.value) : new Uint8Array(step.value)
    send({ type: 'chunk', id, chunk })
  }
  send({ type: 'end', id })
}

const render = await start()
parentPort!.on('message', (job: Job) =>
  answer(job).catch((thrown) => send({ type: 'error', id: job.id, error: toError(thrown) })),
)
