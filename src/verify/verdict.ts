/** From what was seen of one tenant, to its result. */
import { own } from '../compiler/release.js'
import { worst } from '../forks/check.js'
import { compareEffects, type Earlier } from './compare.js'
import { identityOf } from './observe.js'
import type { Observation } from './release-site.js'
import type { Box, Finding, SavedEffect, TenantResult } from './types.js'

/** The tenant on an earlier release, as it was just seen or as it was saved. */
export interface Baseline {
  release: string
  pages: Record<string, Earlier>
  known: string[]
}

/** Past this many of one kind, a page's findings are counted and not listed. */
const MOST_OF_A_KIND = 8

const knownAmong = (findings: Finding[]): string[] =>
  findings.filter(({ status }) => status !== 'broken').map(identityOf)

export function recordOf({ effects, findings }: Observation, release: string): SavedEffect {
  const pages = [...effects].map(([path, { stock, changes }]) => {
    const outline = stock.parts.map(({ parent, tag, text, attributes }) => ({
      parent,
      tag,
      text,
      attributes,
    }))
    return [path, { stock: outline, changes }] as const
  })
  const known = knownAmong(findings)
  return { format: 1, release, pages: Object.fromEntries(pages), known }
}

export function baselineOf({ effects, findings }: Observation, release: string): Baseline {
  const pages = [...effects].map(
    ([path, { stock, ...effect }]) => [path, { ...effect, stock: stock.parts }] as const,
  )
  return {
    release,
    pages: Object.fromEntries(pages),
    known: knownAmong(findings),
  }
}

export const uncompared = (cause: string, page?: string): Finding => ({
  kind: 'uncompared',
  status: 'stale',
  page,
  message: `${cause}, so its effect was not compared.\nLook at the page, and if it is right, run \`verify --save\`.`,
})

function shortened(findings: Finding[]): Finding[] {
  const counts = new Map<string, number>()
  const placeOf = ({ kind, page, status }: Finding): string => `${kind} ${page} ${status}`
  for (const finding of findings) counts.set(placeOf(finding), (counts.get(placeOf(finding)) ?? 0) + 1)
  const shown = new Map<string, number>()
  return findings.flatMap((finding) => {
    const place = placeOf(finding)
    const [rank, total] = [(shown.get(place) ?? 0) + 1, counts.get(place)!]
    shown.set(place, rank)
    if (rank <= MOST_OF_A_KIND || finding.file) return finding
    const { kind, status, page } = finding
    return rank === total
      ? { kind, status, page, message: `There are ${total - MOST_OF_A_KIND} more like these.` }
      : []
  })
}

export function findingsOf({ findings, effects }: Observation, baseline: Baseline | undefined): Finding[] {
  if (!baseline) return shortened(findings)
  const known = new Set(baseline.known)
  const compared = [...effects].flatMap(([page, effect]) => {
    const earlier = own(baseline.pages, page)
    if (!earlier) return uncompared(`Nothing is known of this page on release ${baseline.release}`, page)
    return compareEffects(earlier, effect).map((finding) => ({ ...finding, page }))
  })
  const weighed = findings.map((finding): Finding => {
    if (finding.status === 'broken') return finding
    if (known.has(identityOf(finding))) return { ...finding, status: 'fine' }
    // A tenant may hide a text on purpose, but this one could be read on the earlier release.
    return finding.kind === 'invisible' ? { ...finding, status: 'broken' } : finding
  })
  return shortened([...compared, ...weighed])
}

/** The outermost elements that a tenant changes, but for those that are most of the page. */
export function changedBoxes(observation: Observation | undefined, page: string): Box[] {
  const { changes = [], boxes = [] } = observation?.effects.get(page) ?? {}
  const all = changes.flatMap(({ kind, at, box }) =>
    kind === 'style' ? [boxes[at[0]!]] : kind === 'removed' ? [] : [box],
  )
  const distinct = new Map(
    all.flatMap((box) => (box && box[2] * box[3] < 400_000 ? [[String(box), box]] : [])),
  )
  const holds = ([x, y, width, height]: Box, inner: Box): boolean =>
    inner[0] >= x && inner[1] >= y && inner[0] + inner[2] <= x + width && inner[1] + inner[3] <= y + height
  const candidates = [...distinct.values()].slice(0, 200)
  return candidates.filter((box) => !candidates.some((other) => other !== box && holds(other, box)))
}

export const statusOf = (findings: Finding[]): TenantResult['status'] =>
  worst(findings.map(({ status }) => status))
