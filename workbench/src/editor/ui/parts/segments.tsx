import { useId } from 'preact/hooks'

interface SegmentsProps<Value extends string> {
  label: string
  /** Value to text. */
  options: Record<Value, string>
  value: Value
  onChange(value: Value): void
}

/** Radio buttons, drawn as one control. */
export function Segments<Value extends string>({ label, options, value, onChange }: SegmentsProps<Value>) {
  const name = useId()
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {options[option]}
        </label>
      ))}
    </div>
  )
}
