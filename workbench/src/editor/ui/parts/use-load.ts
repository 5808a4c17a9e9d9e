import { useEffect, useState } from 'preact/hooks'

export interface Load<Value> {
  /** Nothing while it loads, or if it failed. */
  value?: Value
  error?: unknown
  reload(): void
}

/** Loads again when `inputs` change, and never gives the answer to earlier inputs. `release` gets each value that goes. */
export function useLoad<Value>(
  load: () => Promise<Value>,
  inputs: unknown[],
  release?: (value: Value) => void,
): Load<Value> {
  const [tries, setTries] = useState(0)
  const key = [...inputs, tries]
  const [result, setResult] = useState<{ key: unknown[]; value?: Value; error?: unknown }>()

  useEffect(() => {
    let wanted = true
    const loading = load()
    loading.then(
      (value) => wanted && setResult({ key, value }),
      (error: unknown) => wanted && setResult({ key, error }),
    )
    return () => {
      wanted = false
      loading.then(release, () => {})
    }
  }, key)

  const current = result?.key.every((input, index) => input === key[index]) ? result : undefined
  return { value: current?.value, error: current?.error, reload: () => setTries((count) => count + 1) }
}
