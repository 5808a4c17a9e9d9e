import { announce } from '../notices.js'
import { Button } from './button.js'

/** A token or a link, on the one occasion that it can be read. */
export const Secret = ({ label, text }: { label: string; text: string }) => (
  <div class="secret">
    <label class="field">
      {label}
      <input readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
    </label>
    {/* A page on plain HTTP has no clipboard. */}
    {navigator.clipboard && (
      <Button onClick={() => announce(navigator.clipboard.writeText(text).then(() => 'Copied.'))}>
        Copy
      </Button>
    )}
    <p class="hint">It is shown only this once.</p>
  </div>
)
