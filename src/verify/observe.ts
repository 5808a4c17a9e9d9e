/** What one tenant's pages show on one release, with no other release to go by. */
import type { Effect } from './effect.js'
import { labelOf, quoted } from './match-pages.js'
import type { Snapshot } from './snapshot.js'
import type { Subject } from './subject.js'
import type { Finding } from './types.js'
import type { Sight, Visit } from './visit.js'

const GARBLED = /\b(?:undefined|NaN)\b|\[object Object\]/
const CONTENT = /^(?:#text|img|svg|canvas|video|iframe|input)$/

export const isEmpty = ({ parts }: Snapshot): boolean =>
  !parts.some(({ tag, box }) => box && CONTENT.test(tag))

/** Two messages that differ in their numbers, such as ports and times, are one. */
const gistOf = (message: string): string => message.replace(/\d+/g, '#')

/** What went wrong in a visit, and not on the stock page. */
export function findFailures(visit: Visit, stock: Visit[]): Finding[] {
  const known = new Set(stock.flatMap(({ uncaught, logged }) => [...uncaught, ...logged]).map(gistOf))
  const novel = (messages: string[]): string[] =>
    [...new Set(messages)].filter((message) => !known.has(gistOf(message)))
  const reported = novel(visit.reported.map(({ message }) => message))
  const uncaught = novel(visit.uncaught)
  const isTold = (message: string, others: string[]): boolean =>
    others.some((other) => other.includes(message.replace(/^\w*Error: /, '')))
  const broken = (kind: Finding['kind'], message: string): Finding => ({ kind, status: 'broken', message })

  // The runtime also reports an error that nothing caught, and has then put no original in the override's place.
  const gaveWay = (message: string): boolean =>
    visit.reported.some((report) => report.message === message && report.isOfModule) &&
    !uncaught.some((other) => message.includes(other))

  const findings = [
    ...reported.map((message) =>
      gaveWay(message)
        ? broken('gave-way', `${message}\nIt gave way to the original.`)
        : broken('error', message),
    ),
    ...uncaught
      .filter((message) => !isTold(message, reported))
      .map((message) => broken('error', `Uncaught: ${message}`)),
  ]
  for (const message of findings.length ? [] : novel(visit.logged))
    findings.push({ kind: 'console', status: 'stale', message: `In the console: ${message}` })
  const { stage, message } = visit.failure ?? {}
  if (stage === 'steps')
    findings.push(broken('steps', `The steps work on the stock page, and fail on this one: ${message}`))
  else if (stage) findings.push(broken('hang', `The page hangs: ${message}.`))
  return findings
}

export function findEyesores({ changes, boxes, illegible }: Effect, stock: Snapshot): Finding[] {
  const unread = illegible.map((index): Finding => {
    const message = `${labelOf(stock.parts, index)} has the colour of what is behind it, and cannot be read.`
    return { kind: 'invisible', status: 'stale', message, after: boxes[index] }
  })
  const garbled = changes
    .filter(({ from = '', to = '' }) => GARBLED.test(to) && !GARBLED.test(from))
    .map(({ to, box }): Finding => ({
      kind: 'garbled',
      status: 'stale',
      message: `The page says ${quoted(to!)}.`,
      after: box,
    }))
  return [...unread, ...garbled]
}

/** The overrides and the rules that did nothing on any of the pages. */
export function findIdleParts(
  { overrides, selectors }: Subject,
  sights: Pick<Sight, 'loaded' | 'called' | 'matches'>[],
): Finding[] {
  const remedy = 'Add a page or a step that shows it. If the app has none, it has no effect.'
  const idle = overrides.filter(({ id, functions }) =>
    functions
      ? !sights.some(({ called }) =>
          called.some((offset) => offset >= functions[0] && offset <= functions[1]),
        )
      : !sights.some(({ loaded }) => loaded.includes(id)),
  )
  const unmatched = selectors.filter((_, at) => !sights.some(({ matches }) => matches[at]))
  return [
    ...idle.map(({ file }): Finding => ({
      kind: 'never-ran',
      status: 'stale',
      file,
      message: `${file} never ran.\n${remedy}`,
    })),
    ...unmatched.map(({ file, line, written }): Finding => {
      const message = `${file}:${line}: \`${written}\` matches nothing.\n${remedy}`
      return { kind: 'unmatched-selector', status: 'stale', file, message }
    }),
  ]
}

/** What a finding is, whatever the folder and the line of its file. */
export const identityOf = ({ kind, page, message }: Finding): string =>
  `${kind} ${page ?? ''} ${gistOf(message.split('\n')[0]!).replace(/^\S*\/|\.[cm]?[jt]sx?\b/g, '')}`
