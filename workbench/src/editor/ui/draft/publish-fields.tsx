/** What publishing a draft and accepting a review both ask. */
import type { Published } from '../../../client.js'
import { notify } from '../notices.js'

const SHARES = [1, 5, 10, 25, 50, 75, 90, 99]

/** With `above`, it offers only the larger shares of a running rollout. */
export const AudienceField = ({ above }: { above?: number }) => (
  <label class="field">
    Audience
    <select name="percent">
      {above === undefined && <option value="100">Every visitor</option>}
      {SHARES.filter((share) => share > (above ?? 0)).map((share) => (
        <option key={share} value={share}>
          {share}% of visitors
        </option>
      ))}
    </select>
  </label>
)

export const readPercent = (form: FormData): number => Number(form.get('percent') ?? 100)

export function announcePublish(
  { revision, percent }: { revision: number; percent: number },
  { releases, warnings = [] }: Published,
): void {
  const done =
    percent < 100
      ? `Revision ${revision} goes to ${percent}% of visitors.`
      : `Published revision ${revision}.`
  // The compiler's own warnings have a line, and are under Problems.
  const doubts = [
    ...warnings
      .filter(({ line }) => !line)
      .map(({ file, message }) => (file ? `${file}: ${message}` : message)),
    ...releases
      .filter(({ status }) => status === 'broken')
      .map(({ release }) => `It is broken on release ${release}, whose pages keep what they have.`),
  ]
  notify(doubts.length ? 'warning' : 'good', [done, ...doubts].join('\n'))
}

export const ThrewField = ({ message }: { message: string }) => (
  <>
    <p class="callout warning">It threw in the preview: {message}</p>
    <label class="choice">
      <input type="checkbox" name="anyway" required />
      Visitors may meet this error too. Publish anyway.
    </label>
  </>
)

export const publishButton = (threw: string | null | undefined) =>
  threw == null ? { label: 'Publish' } : { label: 'Publish anyway', danger: true }
