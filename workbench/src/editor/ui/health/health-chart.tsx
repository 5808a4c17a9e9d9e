import type { Health, PublicationHealth } from '../../../client.js'
import { percent } from '../../../percent.js'
import { count } from '../parts/count.js'
import { formatTime } from '../parts/time.js'

const WIDTH = 520
const HEIGHT = 190
const PLOT = { left: 44, right: WIDTH - 10, top: 10, bottom: HEIGHT - 26 }
const COLORS = 5

export const nameOf = ({ revision }: PublicationHealth): string =>
  revision ? `Revision ${revision}` : 'The stock app'

/** By its place from the oldest, so that a new publication does not change the others' colours. */
export const colorOf = ({ publications }: Health, publication: PublicationHealth): string =>
  publication.revision
    ? `var(--series-${publications.filter(({ revision }) => revision && revision < publication.revision).length % COLORS})`
    : 'var(--series-stock)'

/** The least of 2, 4, 10, 20, 40, 100… that holds the value. Half of each is a whole number too. */
function axisTop(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)))
  return [2, 4, 10].map((step) => step * power).find((top) => top >= value)!
}

const yOf = (value: number, top: number): number => PLOT.bottom - (value / top) * (PLOT.bottom - PLOT.top)

function timeScale({ from, to, minutes }: Health) {
  const [start, end] = [Date.parse(from), Date.parse(to)]
  const width = ((PLOT.right - PLOT.left) * minutes * 60_000) / (end - start)
  const xOf = (time: string | number) =>
    PLOT.left + ((PLOT.right - PLOT.left) * (new Date(time).getTime() - start)) / (end - start)
  const format = new Intl.DateTimeFormat(
    undefined,
    end - start > 2 * 86_400_000 ? { month: 'short', day: 'numeric' } : { timeStyle: 'short' },
  )
  const ticks = [0, 1, 2, 3, 4].map((step) => start + (step * (end - start)) / 4)
  return { xOf, width, ticks: ticks.map((time) => ({ x: xOf(time), text: format.format(time) })) }
}

function Axes({ health, top, format }: { health: Health; top: number; format(value: number): string }) {
  const { ticks } = timeScale(health)
  return (
    <g class="axes">
      {[0, top / 2, top].map((value) => (
        <g key={value}>
          <line x1={PLOT.left} x2={PLOT.right} y1={yOf(value, top)} y2={yOf(value, top)} />
          <text x={PLOT.left - 8} y={yOf(value, top) + 4} text-anchor="end">
            {format(value)}
          </text>
        </g>
      ))}
      {ticks.map(({ x, text }, index) => (
        <text
          key={x}
          x={x}
          y={HEIGHT - 6}
          text-anchor={index === ticks.length - 1 ? 'end' : index ? 'middle' : 'start'}
        >
          {text}
        </text>
      ))}
    </g>
  )
}

const compact = new Intl.NumberFormat('en', { notation: 'compact' }).format

export function LoadsChart({ health }: { health: Health }) {
  const { xOf, width } = timeScale(health)
  const heights = new Map<string, number>()
  const bars = health.publications.toReversed().flatMap((publication) =>
    publication.series.map(({ time, loads }) => {
      const below = heights.get(time) ?? 0
      heights.set(time, below + loads)
      return { publication, time, loads, below }
    }),
  )
  const top = axisTop(Math.max(...heights.values()))
  return (
    <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="Page loads over time">
      <Axes health={health} top={top} format={compact} />
      {bars.map(({ publication, time, loads, below }) => (
        <rect
          key={`${publication.revision} ${time}`}
          x={xOf(time) + width * 0.1}
          width={width * 0.8}
          y={yOf(below + loads, top)}
          height={yOf(0, top) - yOf(loads, top)}
          style={{ fill: colorOf(health, publication) }}
        >
          <title>{`${nameOf(publication)}, ${formatTime(time)}: ${count(loads, 'load')}`}</title>
        </rect>
      ))}
    </svg>
  )
}

export function ErrorRateChart({ health }: { health: Health }) {
  const { xOf, width } = timeScale(health)
  const highest = Math.max(
    ...health.publications.flatMap(({ series }) => series.map(({ errorRate }) => errorRate)),
  )
  const top = Math.min(100, axisTop(Math.max(highest * 100, 5))) / 100
  return (
    <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="Error rate over time">
      <Axes health={health} top={top} format={percent} />
      {health.publications.toReversed().map((publication) => {
        const points = publication.series.map((period) => ({
          ...period,
          x: xOf(period.time) + width / 2,
          y: yOf(period.errorRate, top),
        }))
        // A period with no reports is a gap, and not a rate of 0.
        const path = points.map(
          ({ x, y }, index) => `${index && x - points[index - 1]!.x < width * 1.5 ? 'L' : 'M'}${x} ${y}`,
        )
        return (
          <g key={publication.revision} class="series" style={{ color: colorOf(health, publication) }}>
            <path d={path.join('')} />
            {points.map(({ x, y, time, errorRate }) => (
              <circle key={time} cx={x} cy={y} r={3}>
                <title>{`${nameOf(publication)}, ${formatTime(time)}: ${percent(errorRate)} with errors`}</title>
              </circle>
            ))}
          </g>
        )
      })}
    </svg>
  )
}
