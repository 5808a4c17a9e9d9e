/** What has been read from modules' text. It outlives a build, so a rebuild reads only what was edited. */
export class Readings {
  readonly #known = new Map<string, { text: string; answer: unknown }>()

  /** @param question Names what `read` finds out, and of which module. */
  of<Answer>(question: string, text: string, read: (text: string) => Answer): Answer {
    if (this.#known.get(question)?.text !== text) this.#known.set(question, { text, answer: read(text) })
    return this.#known.get(question)!.answer as Answer
  }
}
