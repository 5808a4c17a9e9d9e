import type { Snapshot } from './snapshot.js'

type Colour = [red: number, green: number, blue: number, alpha: number]

/** The contrast at which a text can be made out, and at which it is easy to read. */
const CONTRAST = { barely: 1.2, well: 2 }
/** A colour that passed through another notation may be this far off in each channel. */
const ROUNDING = 3

export const colourOf = (value: string | undefined): Colour | undefined =>
  /^rgba\((\d+), (\d+), (\d+), ([\d.]+)\)$/
    .exec(value ?? '')
    ?.slice(1)
    .map(Number) as Colour | undefined

/** Whether two values are the same colour, and neither is quite transparent. They may differ in how far they are. */
export function isSameHue(first: string | undefined, second: string | undefined): boolean {
  const [a, b] = [colourOf(first), colourOf(second)]
  return (
    !!a?.[3] &&
    !!b?.[3] &&
    [0, 1, 2].every((at) => Math.abs(a[at]! - b[at]!) <= ROUNDING / Math.min(a[3], b[3]))
  )
}

export const isSameValue = (first: string | undefined, second: string | undefined): boolean =>
  first === second || (isSameHue(first, second) && colourOf(first)![3] === colourOf(second)![3])

const over = (top: Colour, below: Colour): Colour =>
  [...[0, 1, 2].map((at) => top[at]! * top[3] + below[at]! * (1 - top[3])), 1] as Colour

/** As WCAG defines it. */
function luminanceOf(colour: Colour): number {
  const [red, green, blue] = colour.map((channel) => {
    const share = channel / 255
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4
  })
  return 0.2126 * red! + 0.7152 * green! + 0.0722 * blue!
}

/** It gives nothing where a picture lies behind the part. */
function backgroundOf(snapshot: Snapshot, index: number): Colour | undefined {
  const part = snapshot.parts[index]
  if (!part) return [255, 255, 255, 1]
  const style = snapshot.styles[part.style]!
  const own = colourOf(style['background-color']) ?? [0, 0, 0, 0]
  if (style['background-image'] !== 'none') return undefined
  const below = own[3] === 1 ? own : backgroundOf(snapshot, part.parent)
  return below && over(own, below)
}

/** Whether a text stands out from what is behind it. Where that cannot be told, it does. */
export function isLegible(snapshot: Snapshot, index: number, how: keyof typeof CONTRAST): boolean {
  const { parent, style } = snapshot.parts[index]!
  const [ink, paper] = [colourOf(snapshot.styles[style]!.color), backgroundOf(snapshot, parent)]
  if (!ink || !paper) return true
  const [a, b] = [luminanceOf(over(ink, paper)) + 0.05, luminanceOf(paper) + 0.05]
  return Math.max(a, b) / Math.min(a, b) >= CONTRAST[how]
}
