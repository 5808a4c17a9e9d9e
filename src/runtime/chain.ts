export const rethrow = (error: unknown): never => {
  throw error
}

/** `Promise.resolve().then(step).then(next, fail)`, but synchronous unless `step` returns a promise. */
export const chain = <T>(
  step: () => T | PromiseLike<T>,
  next: (value: T) => unknown,
  fail: (error: unknown) => unknown,
): unknown => {
  let result
  try {
    result = step() as PromiseLike<T> | undefined
  } catch (error) {
    return fail(error)
  }
  return result && result.then ? result.then(next, fail) : next(result as T)
}
