/** Names the module in what an override threw after it had applied. The stack that shows the line is `cause`'s. */
export const overrideError = (id: string, cause: unknown): Error =>
  Object.assign(Error(`Module ${id} failed: ${cause}`), { id, cause })
