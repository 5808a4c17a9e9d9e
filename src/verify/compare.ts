/** Compares a tenant's effect on one release with its effect on the next. */
import { groupBy } from '../common/group-by.js'
import { remember } from '../common/remember.js'
import { isSameHue, isSameValue } from './colours.js'
import type { Effect } from './effect.js'
import { endOf, labelOf, matchPages, quoted, textOf } from './match-pages.js'
import { TEXT_TAG, type Snapshot } from './snapshot.js'
import type { Box, Change, Finding, Outline, PageEffect } from './types.js'

/** The effect on the earlier release. One that was saved does not know where each part was. */
export type Earlier = PageEffect & Partial<Pick<Effect, 'boxes'>>
export type Later = Effect & { stock: Snapshot }

const counterparts = new WeakMap<Outline[], WeakMap<Outline[], (number | undefined)[]>>()

const wordsOf = (text = ''): string[] => text.replace(/\d+/g, '#').match(/[\p{L}\p{N}#]+|\S/gu) ?? []

/** The words that a change brings, or else those that it takes. A prefix to a title is the same change for any title. */
function gistOf({ name, from, to }: Change): string {
  const [before, after] = [wordsOf(from), wordsOf(to)]
  const added = after.filter((word) => !before.includes(word))
  return `${name} ${added.length ? `+${added}` : `-${before.filter((word) => !after.includes(word))}`}`
}

const isMeasure = (value = ''): boolean => /^-?[\d.]+[a-z%]*$/.test(value) && parseFloat(value) !== 0

class Comparison {
  readonly findings = new Map<string, Finding>()
  private readonly old: Earlier
  private readonly now: Later
  /** For each part of the earlier stock page, its index on the later one. */
  private readonly partners: (number | undefined)[]
  private readonly kinds: Map<Change['kind'], Change[]>
  /** The parts of the later stock page that the tenant removes, with all that is in them. */
  private readonly removed: Set<number>

  constructor(old: Earlier, now: Later) {
    this.old = old
    this.now = now
    const { parts } = now.stock
    this.partners = remember(
      remember(counterparts, old.stock, () => new WeakMap()),
      parts,
      () => matchPages(old.stock, parts, false),
    )
    this.kinds = groupBy(now.changes, ({ kind }) => kind)
    this.removed = removedFrom(parts, now.changes)
  }

  private later(kind: Change['kind']): Change[] {
    return this.kinds.get(kind) ?? []
  }

  /** Findings with one `cause` are shown once, at the first element that has it. */
  private flag(kind: 'lost' | 'changed', cause: string, message: string, before?: Box, after?: Box): void {
    if (!this.findings.has(cause))
      this.findings.set(cause, { kind, status: kind === 'lost' ? 'broken' : 'stale', message, before, after })
  }

  compareWords(change: Change): void {
    const { kind, name, from, to, at, box, isNew } = change
    const partner = this.partners[at[0]!]
    const rivals = this.later(kind).filter((other) => other.name === name)
    const here = isNew ? undefined : rivals.find((other) => !other.isNew && other.at[0] === partner)
    const isAlike = (other: Change): boolean =>
      other.to === to || (gistOf(other) === gistOf(change) && (other.from !== from || !!isNew))
    const subject =
      kind === 'text'
        ? 'The text'
        : `The \`${name}\` of ${isNew ? 'a new element in ' : ''}${labelOf(this.old.stock, at[0]!)}`
    const shown = (value: string | undefined): string => (value === undefined ? 'absent' : quoted(value))
    const after = here?.box ?? this.now.boxes[partner!]
    const flag = (how: 'lost' | 'changed', what: string): void =>
      this.flag(how, `${kind} ${name} ${gistOf(change)} ${how}`, `${subject} ${what}.`, box, after)

    const valueAt = (index: number): string | undefined => {
      const part = this.now.stock.parts[index]!
      return kind === 'text' ? part.text : part.attributes?.[name!]
    }
    const isStockHere = !isNew && !here && partner !== undefined && !this.removed.has(partner)
    if (isStockHere && valueAt(partner) === to) return
    const kept = here && isAlike(here) ? [here] : here ? [] : rivals.filter(isAlike)
    if (here && !kept.length) return flag('changed', `was ${shown(to)}, and is now ${shown(here.to)}`)
    if (isStockHere && valueAt(partner) === from && !kept.some(({ isNew }) => isNew))
      return flag('lost', `was ${shown(to)}, and is ${shown(from)} again`)
    if (kept.length) {
      if (change.isVisible && !kept.some(({ isVisible }) => isVisible))
        flag('changed', `${shown(to)} is there, and can no longer be seen`)
      return
    }
    // The release may have taken it over, and an attribute of a new element is that element's own business.
    const isForEveryone =
      to !== undefined &&
      [...this.now.stock.parts.keys()].some((index) => valueAt(index) === to && !this.removed.has(index))
    const isDetail =
      kind === 'attribute' && (isNew ? !/^(?:href|src|alt)$/.test(name!) : partner === undefined)
    if (isDetail || (isForEveryone && !this.old.stock.some(({ text }) => text === to))) return
    if (kind === 'attribute') flag('lost', `is no longer ${shown(to)}`)
    else if (from === undefined || this.now.stock.parts.some(({ text }) => text === from))
      flag('lost', `${shown(to)} is no longer on the page`)
    else flag('changed', `${shown(to)} is no longer on the page, and nor is ${shown(from)} on the stock page`)
  }

  compareStyles(changes: Change[]): void {
    const { parts, styles } = this.now.stock
    const values = new Map(
      this.later('style').flatMap(({ at, name, to }) => at.map((index) => [`${index} ${name}`, to])),
    )
    const palette = [...new Set(changes.map(({ to }) => to))]
    const isStillUsed = ({ name, to }: Change): boolean =>
      this.later('style').some((other) => other.name === name && isSameValue(other.to, to))

    for (const change of changes) {
      const { name, from, to } = change
      const isAlive = isStillUsed(change)
      for (const index of change.at) {
        const partner = this.partners[index]
        if (partner === undefined || this.removed.has(partner) || !parts[partner]!.box) continue
        const stock = styles[parts[partner]!.style]![name!]
        const isStyled = values.has(`${partner} ${name}`)
        const actual = isStyled ? values.get(`${partner} ${name}`) : stock
        if (isSameValue(actual, to) || stock === 'moving') continue
        // Where the release restyled the element for everyone, the tenant's values may show in other ways.
        const fits = isStyled
          ? palette.some((value) => value === actual || isSameHue(value, actual)) ||
            (isMeasure(to) && isMeasure(actual))
          : isAlive
        if (!isSameValue(stock, from) && fits) continue
        const message = `${labelOf(parts, partner)}: \`${name}\` was ${to ?? 'not set'}, and is now ${actual ?? 'not set'}${isStyled ? '' : ', as on the stock page'}.`
        this.flag(
          isStyled ? 'changed' : 'lost',
          `style ${to} ${isStyled && actual}`,
          message,
          this.old.boxes?.[index],
          this.now.boxes[partner],
        )
      }
    }
    const [first] = changes
    const isShown = (change: Change): boolean => change.at.some((index) => this.partners[index] !== undefined)
    if (first && !this.later('style').length && !changes.some(isShown))
      this.flag(
        'lost',
        'styles',
        `${labelOf(this.old.stock, first.at[0]!)} was restyled, and now nothing on the page is.`,
        this.old.boxes?.[first.at[0]!],
      )
  }

  compareRemoval({ at: [index], box }: Change): void {
    const { parts } = this.now.stock
    const text = textOf(this.old.stock, index!)
    const isSame = (other: number): boolean =>
      parts[other]!.tag === this.old.stock[index!]!.tag && textOf(parts, other) === text
    const isOnlyOne =
      text !== '' &&
      this.old.stock.filter((part) => part.text !== undefined && text.startsWith(part.text)).length === 1
    const partner = this.partners[index!] ?? (isOnlyOne ? [...parts.keys()].find(isSame) : undefined)
    // What the tenant put in its place may be taken for an edit of it.
    const isRewritten = this.later('text').some(
      ({ at }) => at[0]! >= partner! && at[0]! < endOf(parts, partner!),
    )
    if (partner !== undefined && !this.removed.has(partner) && !isRewritten)
      this.flag(
        'lost',
        `removed ${index}`,
        `${labelOf(this.old.stock, index!)} was removed, and is back.`,
        box,
        this.now.boxes[partner],
      )
  }

  compareAddition({ name, at, box, isVisible }: Change): void {
    // Other elements are only there to hold things, and what they hold is compared.
    if (!isVisible || !/^(?:img|svg|video|iframe|canvas|input|select|textarea|button|hr|a)$/.test(name!))
      return
    if (!this.later('added').some((other) => other.name === name && other.isVisible))
      this.flag(
        'lost',
        `added ${name}`,
        `The <${name}> that was added to ${labelOf(this.old.stock, at[0]!)} is no longer shown.`,
        box,
        this.now.boxes[this.partners[at[0]!]!],
      )
  }

  compareOrder({ at, box }: Change): void {
    const [first, second] = at.map((index) => this.partners[index])
    if (first === undefined || second === undefined || first < second) return
    const isReordered = this.later('order').some(
      (other) => other.at.includes(first) || other.at.includes(second),
    )
    const [a, b] = at.map((index) => labelOf(this.old.stock, index))
    if (!isReordered)
      this.flag('lost', `order ${at}`, `${a} no longer comes before ${b}.`, box, this.now.boxes[first])
  }

  /** A fork or a wrapper that has fallen behind leaves out what the stock page shows. */
  findNewRemovals(): void {
    const { parts } = this.now.stock
    const wasRemoved = removedFrom(this.old.stock, this.old.changes)
    const origins = new Map(this.partners.map((partner, index) => [partner, index]))
    const rebuilt = new Set(
      this.old.changes.flatMap(({ kind, at: [index] }) =>
        kind === 'removed' ? this.old.stock[index!]!.parent : [],
      ),
    )
    for (const {
      at: [index],
      box,
    } of this.later('removed')) {
      const inside = Array.from({ length: endOf(parts, index!) - index! }, (_, at) => index! + at)
      let holder = index!
      while (!origins.has(holder)) holder = parts[holder]!.parent
      const isKnown =
        inside.some((other) => wasRemoved.has(origins.get(other)!)) ||
        wasRemoved.has(origins.get(holder)!) ||
        (holder !== index && rebuilt.has(origins.get(holder)!))
      const isReplaced = this.now.changes.some(({ isNew, at }) => isNew && at[0] === parts[index!]!.parent)
      const wasEdited = inside.some((other) =>
        this.old.changes.some(({ kind, at }) => kind === 'text' && at[0] === origins.get(other)),
      )
      const isEmptyHolder =
        inside.every((other) => !this.removed.has(other) || parts[other]!.tag !== TEXT_TAG) &&
        inside.some((other) => this.now.boxes[other])
      if (box && !isKnown && !isReplaced && !wasEdited && !isEmptyHolder)
        this.flag(
          'changed',
          `missing ${index}`,
          `${labelOf(parts, index!)} is on the stock page, and is now missing.`,
          undefined,
          box,
        )
    }
  }
}

function removedFrom(parts: Outline[], changes: Change[]): Set<number> {
  const removed = new Set<number>()
  for (const {
    kind,
    at: [first],
  } of changes)
    if (kind === 'removed')
      for (let index = first!, end = endOf(parts, index); index < end; index++) removed.add(index)
  return removed
}

export function compareEffects(old: Earlier, now: Later): Finding[] {
  const comparison = new Comparison(old, now)
  for (const change of old.changes) {
    if (change.kind === 'text' || change.kind === 'attribute') comparison.compareWords(change)
    if (change.kind === 'removed') comparison.compareRemoval(change)
    if (change.kind === 'added') comparison.compareAddition(change)
    if (change.kind === 'order') comparison.compareOrder(change)
  }
  comparison.compareStyles(old.changes.filter(({ kind }) => kind === 'style'))
  comparison.findNewRemovals()
  return [...comparison.findings.values()]
}
