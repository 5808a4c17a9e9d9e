/** A tenant's effect on a page: what differs between the stock page and the tenant's. */
import { groupBy } from '../common/group-by.js'
import { remember } from '../common/remember.js'
import { longestRising } from '../forks/merge/sequences.js'
import { isLegible } from './colours.js'
import { endOf, matchPages } from './match-pages.js'
import { TEXT_TAG, type Part, type Snapshot } from './snapshot.js'
import type { Box, Change } from './types.js'

export interface Effect {
  changes: Change[]
  /** Where each part of the stock page is on the tenant's, if it is drawn. */
  boxes: (Box | undefined)[]
  /** The texts of the stock page that are still drawn, and can no longer be read. */
  illegible: number[]
}

/** What a class does shows in the computed styles, and its name may be a hash. */
const attributeNames = (...parts: Part[]): Set<string> =>
  new Set(parts.flatMap(({ attributes = {} }) => Object.keys(attributes)).filter((name) => name !== 'class'))

function changedStyles(stock: Snapshot, tenant: Snapshot, partners: (number | undefined)[]): Change[] {
  const pairs = groupBy(
    [...stock.parts.keys()].filter(
      (index) => partners[index] !== undefined && stock.parts[index]!.tag !== TEXT_TAG,
    ),
    (index) => `${stock.parts[index]!.style} ${tenant.parts[partners[index]!]!.style}`,
  )
  const changes = new Map<string, Change>()
  for (const indexes of pairs.values()) {
    const first = indexes[0]!
    const [before, after] = [
      stock.styles[stock.parts[first]!.style]!,
      tenant.styles[tenant.parts[partners[first]!]!.style]!,
    ]
    // An element that is on neither page to be seen has no look.
    const seen = indexes.filter((index) => stock.parts[index]!.box ?? tenant.parts[partners[index]!]!.box)
    for (const name of seen.length ? Object.keys({ ...before, ...after }) : []) {
      const [from, to] = [before[name], after[name]]
      if (from === to || from === 'moving' || to === 'moving') continue
      const change = remember(changes, JSON.stringify([name, from, to]), (): Change => ({
        kind: 'style',
        at: [],
        name,
        from,
        to,
      }))
      change.at = change.at.concat(seen)
    }
  }
  for (const change of changes.values()) change.at.sort((a, b) => a - b)
  return [...changes.values()]
}

function changedOrder({ parts }: Snapshot, tenant: Snapshot, partners: (number | undefined)[]): Change[] {
  const stays = (index: number): boolean =>
    partners[index] !== undefined && tenant.parts[partners[index]]!.parent === partners[parts[index]!.parent]
  return [...groupBy([...parts.keys()].filter(stays), (index) => parts[index]!.parent).values()].flatMap(
    (siblings) => {
      const inOrder = new Set(longestRising(siblings, (index) => partners[index]!))
      return siblings
        .filter((index) => !inOrder.has(index))
        .map((index): Change => {
          const passed = siblings.find((other) => other < index !== partners[other]! < partners[index]!)!
          return {
            kind: 'order',
            at: [Math.max(index, passed), Math.min(index, passed)],
            box: tenant.parts[partners[index]!]!.box,
          }
        })
    },
  )
}

export function effectOf(stock: Snapshot, tenant: Snapshot): Effect {
  const partners = matchPages(stock.parts, tenant.parts, true)
  const origins = new Map(
    partners.flatMap((partner, index) => (partner === undefined ? [] : [[partner, index]])),
  )
  const changes: Change[] = []
  const illegible: number[] = []
  /** The nearest part around a part of the tenant's page that the stock page has too. */
  const anchorOf = (index: number): number => origins.get(index) ?? anchorOf(tenant.parts[index]!.parent)

  tenant.parts.forEach((part, index) => {
    const old = stock.parts[origins.get(index)!]
    const isText = part.tag === TEXT_TAG
    const isVisible = !!part.box && (!isText || isLegible(tenant, index, 'barely'))
    const note = (change: Pick<Change, 'kind' | 'name' | 'from' | 'to'>): unknown =>
      changes.push({
        ...change,
        at: [anchorOf(index)],
        box: part.box,
        ...(!old && { isNew: true }),
        ...(isVisible && { isVisible: true }),
      })

    if (!old && !isText) note({ kind: 'added', name: part.tag })
    if (part.text !== old?.text) note({ kind: 'text', from: old?.text, to: part.text })
    for (const name of attributeNames(part, old ?? part)) {
      const [from, to] = [old?.attributes?.[name], part.attributes?.[name]]
      if (from !== to) note({ kind: 'attribute', name, from, to })
    }
    if (isText && part.box && !isVisible && old?.box && isLegible(stock, origins.get(index)!, 'well'))
      illegible.push(origins.get(index)!)
  })
  stock.parts.forEach(({ parent, box }, index) => {
    if (partners[index] === undefined && partners[parent] !== undefined)
      changes.push({ kind: 'removed', at: [index], box })
  })

  return {
    changes: [
      ...changes,
      ...changedOrder(stock, tenant, partners),
      ...changedStyles(stock, tenant, partners),
    ],
    boxes: partners.map((partner) => tenant.parts[partner!]?.box),
    illegible,
  }
}

/** Gives a function that takes out of an effect what differs between two loads of the stock page. */
export function noiseFilter(stock: Snapshot, again: Snapshot): (changes: Change[]) => Change[] {
  const keyOf = ({ kind, name }: Change, index: number): string => `${kind} ${name} ${index}`
  const values = new Set<string>()
  /** The parts inside an element whose children come and go. */
  const restless = new Set<number>()
  for (const change of effectOf(stock, again).changes) {
    const [first] = change.at as [number]
    if (change.isNew || change.kind === 'removed' || change.kind === 'order') {
      const holder = change.isNew ? first : stock.parts[first]!.parent
      // What comes and goes at the top of the page, as a toast does, does not make the whole page noise.
      const isTop = stock.parts[holder]!.parent <= 0
      const [from, to] = isTop
        ? [first, change.isNew ? first + 1 : endOf(stock.parts, first)]
        : [holder, endOf(stock.parts, holder)]
      for (let index = from; index < to; index++) restless.add(index)
    } else for (const index of change.at) values.add(keyOf(change, index))
  }
  return (changes) =>
    changes.flatMap((change) => {
      const at = change.at.filter((index) => !restless.has(index) && !values.has(keyOf(change, index)))
      return at.length === change.at.length || (at.length && change.kind === 'style') ? { ...change, at } : []
    })
}
