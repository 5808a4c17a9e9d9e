/** Opens one page, with or without a tenant's script, and takes down what happens. */
import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser, CDPSession, Page, Request } from 'playwright-core'
import { takeSnapshot, type Snapshot } from './snapshot.js'
import type { Steps } from './types.js'
import {
  inspectPage,
  settlePage,
  watchPage,
  type Inspection,
  type Report,
  type Selector,
} from './watch-page.js'

export interface Trip {
  url: string
  path: string
  namespace: string
  steps?: Steps
  script?: string
  selectors?: Selector[]
  seed: number
  /** The page is given more time while it has fewer elements than this. */
  elements?: number
  /** In milliseconds. */
  deadline: number
  screenshot?: boolean
}

export interface Sight extends Inspection {
  snapshot: Snapshot
  /** The offsets in the script at which the functions that were called start. */
  called: number[]
  image?: string
}

export interface Visit {
  /** What was thrown and not caught, what the runtime reported, and what went to the console as an error. */
  uncaught: string[]
  reported: Report[]
  logged: string[]
  /** A visit that failed has none. */
  sight?: Sight
  failure?: { stage: 'open' | 'steps' | 'hang'; message: string }
  milliseconds: number
}

export const VIEWPORT = { width: 1280, height: 800 }
const TALLEST_SCREENSHOT = 2400
const SCRIPT_URL = 'overrides://verify/overrides.js'
const PATIENCE = { frames: 10, longest: 3000 }
/** How often the page is waited for again, because it asked for more meanwhile. One that polls always does. */
const MOST_ROUNDS = 6
/** The milliseconds after which a request for data is taken for a stream. The app's own code is always waited for. */
const LONGEST_REQUEST = 3000

const firstLine = (error: unknown): string => String((error as Error)?.message ?? error).split('\n')[0]!

/** Gives a function that waits until the page has its data and has stopped changing. */
function watchLoading(page: Page, { url, elements = 0 }: Trip): () => Promise<void> {
  const deadlines = new Map<Request, number>()
  let events = 0
  const onEnd = (request: Request): void => void (deadlines.delete(request) && events++)
  page.on('requestfinished', onEnd).on('requestfailed', onEnd)
  page.on('request', (request) => {
    const isCode =
      /^(?:script|stylesheet)$/.test(request.resourceType()) && request.url().startsWith(new URL(url).origin)
    if (request.isNavigationRequest() && request.frame() === page.mainFrame()) deadlines.clear()
    if (/^(?:image|media|ping)$/.test(request.resourceType())) return
    deadlines.set(request, isCode ? Infinity : performance.now() + LONGEST_REQUEST)
    events++
  })
  const isLoading = (): boolean =>
    !page.isClosed() && [...deadlines.values()].some((end) => performance.now() < end)

  return async () => {
    for (let round = 0, seen = -1; seen !== events && round < MOST_ROUNDS; round++) {
      while (isLoading()) await sleep(20)
      seen = events
      // It fails when the app goes to another page, which is then waited for.
      await page
        .evaluate(settlePage, { ...PATIENCE, elements })
        .catch(() => page.waitForLoadState('domcontentloaded'))
    }
  }
}

async function calledFunctions(session: CDPSession): Promise<number[]> {
  const { result } = await session.send('Profiler.takePreciseCoverage')
  const functions = result.filter(({ url }) => url === SCRIPT_URL).flatMap((script) => script.functions)
  return functions.flatMap(({ ranges: [whole] }) => (whole!.count ? whole!.startOffset : []))
}

async function screenshotOf(page: Page, { parts }: Snapshot): Promise<string> {
  const bottom = parts.reduce(
    (lowest, { box }) => Math.max(lowest, box ? box[1] + box[3] : 0),
    VIEWPORT.height,
  )
  const clip = { x: 0, y: 0, width: VIEWPORT.width, height: Math.min(bottom, TALLEST_SCREENSHOT) }
  const image = await page.screenshot({ type: 'jpeg', quality: 60, fullPage: true, clip })
  return `data:image/jpeg;base64,${image.toString('base64')}`
}

async function look(
  page: Page,
  trip: Trip,
  visit: Visit,
  onStage: (stage: 'open' | 'steps' | 'hang') => void,
): Promise<Sight> {
  const { url, path, namespace, seed, script, steps } = trip
  page.on('pageerror', (error) => visit.uncaught.push(firstLine(error)))
  page.on('console', (message) => {
    const source = message.text().startsWith('Failed to load')
      ? ` (${message.location().url.replace(new URL(url).origin, '')})`
      : ''
    if (message.type() === 'error' && !source.includes('favicon'))
      visit.logged.push(firstLine(message.text()) + source)
  })
  await page.exposeFunction('__verifyReport__', ({ message, isOfModule }: Report) =>
    visit.reported.push({ message: String(message), isOfModule }),
  )
  const session = await page.context().newCDPSession(page)
  const watcher = `(${watchPage})(${JSON.stringify({ namespace, seed })})`
  await session.send('Page.enable')
  await session.send('Page.addScriptToEvaluateOnNewDocument', { source: watcher })
  if (script) {
    await session.send('Page.addScriptToEvaluateOnNewDocument', {
      source: `${script}\n//# sourceURL=${SCRIPT_URL}`,
    })
    await session.send('Profiler.enable')
    await session.send('Profiler.startPreciseCoverage')
  }

  const settle = watchLoading(page, trip)
  async function open(): Promise<void> {
    onStage('open')
    // Where an error has no body, `goto` throws and does not say which it was.
    let status = 0
    page.once('response', (response) => (status = response.status()))
    const answer = await page.goto(url, { waitUntil: 'commit', timeout: 0 }).catch((error) => {
      if (status < 400) throw error
    })
    if (answer ? !answer.ok() : status >= 400)
      throw new Error(`the server answered ${answer?.status() ?? status}`)
    onStage('hang')
    await page.waitForLoadState('domcontentloaded', { timeout: 0 })
    await settle()
  }
  await open()
  if (steps) {
    const isThere = (): boolean => new URL(page.url()).pathname === new URL(url).pathname
    const wasTurnedAway = !isThere()
    onStage('steps')
    await steps(page, { path })
    onStage('hang')
    await settle()
    // The app sent the visitor to log in, and did not bring them back.
    if (wasTurnedAway && !isThere()) await open()
  }

  const snapshot = await page.evaluate(takeSnapshot)
  return {
    snapshot,
    ...(await page.evaluate(inspectPage, trip.selectors ?? [])),
    called: script ? await calledFunctions(session) : [],
    image: trip.screenshot ? await screenshotOf(page, snapshot) : undefined,
  }
}

/** Each visit has a browser profile of its own, so that nothing that one tenant stores reaches another. */
export async function visitPage(browser: Browser, trip: Trip): Promise<Visit> {
  const start = performance.now()
  const visit: Visit = { uncaught: [], reported: [], logged: [], milliseconds: 0 }
  const context = await browser.newContext({ viewport: VIEWPORT, serviceWorkers: 'block' })
  context.setDefaultTimeout(trip.deadline / 2)
  const timer = new AbortController()
  let stage: 'open' | 'steps' | 'hang' = 'open'
  try {
    const tooLate = async (): Promise<never> => {
      await sleep(trip.deadline, undefined, { signal: timer.signal })
      throw new Error(`there was no answer in ${Math.round(trip.deadline / 1000)} seconds`)
    }
    const page = await context.newPage()
    visit.sight = await Promise.race([look(page, trip, visit, (next) => (stage = next)), tooLate()])
  } catch (error) {
    if (!browser.isConnected()) throw error
    visit.failure = { stage, message: firstLine(error).replace(/^page\.goto: /, '') }
  } finally {
    timer.abort()
    await context.close()
  }
  return { ...visit, milliseconds: performance.now() - start }
}
