import { useId } from 'react'

interface Props {
  label: string
  options: string[]
  value: string
  onChange(value: string): void
  className?: string
}

/** A row of radio buttons that look like tabs. */
export function Choice({ label, options, value, onChange, className = 'segments' }: Props) {
  const name = useId()
  return (
    <div className={className} role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {option}
        </label>
      ))}
    </div>
  )
}
