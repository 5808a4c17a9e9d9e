import { useLayoutEffect, useState } from 'preact/hooks'
import { readPreference, storePreference } from '../../state/preferences.js'

interface SplitterProps {
  /** It sets the CSS variable `--<name>-width`. */
  name: string
  label: string
  /** The edge of the window that the pane lies at. */
  edge: 'left' | 'right'
  /** Percentages of the window's width. */
  range: [min: number, initial: number, max: number]
}

export function Splitter({ name, label, edge, range: [min, initial, max] }: SplitterProps) {
  const [width, setWidth] = useState(() => Number(readPreference(`${name} width`)) || initial)
  useLayoutEffect(() => document.documentElement.style.setProperty(`--${name}-width`, `${width}vw`), [width])

  function resize(wanted: number) {
    const allowed = Math.min(max, Math.max(min, wanted))
    setWidth(allowed)
    storePreference(`${name} width`, String(allowed))
  }

  return (
    <div
      class="splitter"
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation="vertical"
      aria-valuemin={min}
      aria-valuemax={max}
      aria-valuenow={Math.round(width)}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={({ currentTarget, pointerId, clientX }) => {
        const share = (100 * clientX) / innerWidth
        if (currentTarget.hasPointerCapture(pointerId)) resize(edge === 'left' ? share : 100 - share)
      }}
      onKeyDown={({ key }) => {
        const step = { ArrowLeft: -2, ArrowRight: 2 }[key]
        if (step) resize(width + (edge === 'left' ? step : -step))
      }}
    />
  )
}
