/** What is on a page. */
import type { Box, Outline } from './types.js'
import type { Watched } from './watch-page.js'

/** Computed values by property. Colours are `rgba(…)`, however they were written. */
export type Style = Record<string, string>

export interface Part extends Outline {
  /** An index into `styles`. Text has its element's. */
  style: number
  /** What is not drawn has none. */
  box?: Box
}

export interface Snapshot {
  /** In the document's order. */
  parts: Part[]
  styles: Style[]
}

export const TEXT_TAG = '#text'

/** Runs in the page. It is sent there as its text, so it may use nothing outside itself. */
export function takeSnapshot(): Snapshot {
  const SIDES = ['top', 'right', 'bottom', 'left']
  const PAINT = ['color', 'background-color', 'background-image', 'opacity', 'visibility', 'display']
  const OF_SHAPES = [...PAINT, 'fill', 'stroke']
  const OF_BOXES = [
    ...PAINT,
    ...SIDES.flatMap((side) => [
      side,
      `margin-${side}`,
      `padding-${side}`,
      `border-${side}-width`,
      `border-${side}-color`,
    ]),
    ...'font-family font-size font-weight font-style line-height letter-spacing text-align text-transform'.split(
      ' ',
    ),
    ...'text-decoration-line white-space-collapse list-style-type direction cursor accent-color content'.split(
      ' ',
    ),
    ...'border-top-style border-top-left-radius border-bottom-right-radius outline-style box-shadow text-shadow'.split(
      ' ',
    ),
    ...'width height min-width max-width min-height max-height overflow-x overflow-y position z-index float'.split(
      ' ',
    ),
    ...'order flex-direction flex-wrap flex-grow justify-content align-items row-gap column-gap'.split(' '),
    ...'grid-template-columns transform filter mask-image object-fit'.split(' '),
  ]
  // These hold generated IDs, or show in the computed styles.
  const IGNORED =
    /^(?:style|nonce|for|id|data-v-.*|aria-(?:controls|owns|activedescendant|(?:labelled|described)by))$/
  const UNSEEN = /^(?:script|style|noscript|template|meta|base|defs)$/
  const MOVING = [...SIDES, 'width', 'height', 'transform', 'opacity']
  const ICON_SIZE = 64

  const parts: Part[] = []
  const styles: Style[] = []
  const indexes = new Map<string, number>()
  const colours = new Map<string, string>()
  const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true })!

  function plainColour(written: string): string {
    if (!colours.has(written)) {
      canvas.clearRect(0, 0, 1, 1)
      canvas.fillStyle = written
      canvas.fillRect(0, 0, 1, 1)
      const [red, green, blue, alpha] = canvas.getImageData(0, 0, 1, 1).data
      colours.set(written, `rgba(${red}, ${green}, ${blue}, ${Math.round(alpha! / 2.55) / 100})`)
    }
    return colours.get(written)!
  }

  /** The same on both sites, though they differ in their addresses and in the hashes of their files. */
  function plain(value: string): string {
    const short = value
      .replaceAll(location.origin, '')
      .replace(/(?<=\/[\w.-]+?)[.-][\w-]{8,32}(?=\.\w{2,5}\b)/g, '')
    if (short.length <= 200) return short
    let hash = 0
    for (let at = 0; at < short.length; at++) hash = (Math.imul(hash, 31) + short.charCodeAt(at)) | 0
    return `${short.slice(0, 40)}…${(hash >>> 0).toString(36)}`
  }

  const plainValue = (value: string): string =>
    value.includes('(')
      ? plain(value.replace(/\b(?:rgba?|(?:ok)?l(?:ab|ch)|color)\([^()]*\)/g, plainColour))
      : value

  function styleOf(element: Element): number {
    // These are the values before layout, so a longer text does not show as another width.
    const computed = element.computedStyleMap()
    const style: Style = {}
    for (const name of element instanceof SVGElement && element.ownerSVGElement ? OF_SHAPES : OF_BOXES)
      style[name] = plainValue(String(computed.get(name)))
    for (const side of SIDES) {
      if (getComputedStyle(element).getPropertyValue(`border-${side}-width`) !== '0px') continue
      Object.assign(style, { [`border-${side}-width`]: '0px', [`border-${side}-color`]: 'none' })
    }
    // Where a script moves an element step by step, as with a progress bar, its place is only a matter of timing.
    if (((globalThis as Watched).__verify__.restyled.get(element) ?? 0) > 1)
      for (const name of MOVING) style[name] = 'moving'
    for (const pseudo of ['::before', '::after']) {
      const extra = getComputedStyle(element, pseudo)
      if (extra.content === 'none') continue
      for (const name of ['content', ...PAINT])
        style[`${pseudo} ${name}`] = plainValue(extra.getPropertyValue(name))
    }
    const key = JSON.stringify(style)
    if (!indexes.has(key)) indexes.set(key, styles.push(style) - 1)
    return indexes.get(key)!
  }

  function boxOf(element: Element): Box | undefined {
    const { left, top, width, height } = element.getBoundingClientRect()
    const isDrawn =
      width > 1 && height > 1 && element.checkVisibility({ opacityProperty: true, visibilityProperty: true })
    return isDrawn ? ([left + scrollX, top + scrollY, width, height].map(Math.round) as Box) : undefined
  }

  function attributesOf(element: Element): Record<string, string> {
    // A chart's shapes follow the layout, and an icon's say which icon it is.
    const picture = element.closest('svg')
    const isIcon = !!picture && picture.clientHeight <= ICON_SIZE
    const isKept = ({ name }: Attr): boolean =>
      picture ? name === 'class' || (isIcon && name === 'd') : !IGNORED.test(name)
    const attributes = [...element.attributes].filter(isKept).map(({ name, value }) => [name, plain(value)])
    if (element instanceof HTMLInputElement && element.type !== 'password')
      attributes.push(['value', plain(element.value)])
    return Object.fromEntries(
      attributes.filter(([name]) => name !== 'value' || element.getAttribute('type') !== 'password'),
    )
  }

  function visit(element: Element, parent: number): void {
    const tag = element.localName
    if (UNSEEN.test(tag) || (tag === 'link' && !element.matches('[rel~=icon]'))) return
    const [style, box] = [styleOf(element), boxOf(element)]
    const index = parts.push({ parent, tag, attributes: attributesOf(element), style, box }) - 1
    let text = ''
    const endText = (): void => {
      if (text.trim())
        parts.push({ parent: index, tag: '#text', text: text.trim().replace(/\s+/g, ' '), style, box })
      text = ''
    }
    for (const child of [...(element.shadowRoot?.childNodes ?? []), ...element.childNodes]) {
      if (child instanceof Text) text += child.data
      if (!(child instanceof Element)) continue
      endText()
      visit(child, index)
    }
    endText()
  }

  visit(document.documentElement, -1)
  return { parts, styles }
}
