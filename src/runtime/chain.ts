export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  !!value && !!(value as PromiseLike<unknown>).then

function rethrow(error: unknown): never {
  throw error
}

/**
 * `Promise.resolve().then(step).then(next, fail)`, but synchronous unless `step` returns a promise.
 * That is how one path serves modules with top-level await and without.
 */
export function chain(
  step: () => unknown,
  next: () => unknown,
  fail: (error: unknown) => unknown = rethrow,
): unknown {
  let result
  try {
    result = step()
  } catch (error) {
    return fail(error)
  }
  return isThenable(result) ? result.then(next, fail) : next()
}

/** `try` and `catch` for a step that may or may not return a promise. */
export const attempt = (step: () => unknown, fail: (error: unknown) => unknown): unknown =>
  chain(step, () => {}, fail)
