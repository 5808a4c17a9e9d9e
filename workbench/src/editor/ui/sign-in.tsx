import { useState } from 'preact/hooks'
import { createClient } from '../../client.js'
import { type Credentials, storeCredentials } from '../state/credentials.js'
import { readPreference, storePreference } from '../state/preferences.js'
import { parseAddress } from '../state/web-address.js'
import { messageOf } from './notices.js'
import { Button } from './parts/button.js'

interface SignInProps {
  workbench: string | undefined
  /** Why the stored token no longer works. */
  refusal: string | undefined
  onSignedIn(credentials: Credentials): void
}

function workbenchAt(typed: string): string {
  const { origin, pathname } = parseAddress(typed)
  return origin + pathname.replace(/\/(?:editor\/?)?$/, '')
}

export function SignIn({ workbench, refusal, onSignedIn }: SignInProps) {
  const [error, setError] = useState(refusal)
  const [busy, setBusy] = useState(false)

  async function onSubmit(event: SubmitEvent) {
    event.preventDefault()
    const form = new FormData(event.currentTarget as HTMLFormElement)
    setBusy(true)
    try {
      const url = workbench ?? workbenchAt(String(form.get('url')))
      const token = String(form.get('token')).trim()
      if (!/^[!-~]+$/.test(token)) throw new Error('A token has no spaces or accents. Paste it again.')
      await createClient({ url, token }).me()
      storeCredentials({ url, token }, form.has('remember'))
      storePreference('workbench', url)
      onSignedIn({ url, token })
    } catch (failure) {
      setError(messageOf(failure))
    }
    setBusy(false)
  }

  return (
    <main class="welcome">
      <form class="card" onSubmit={onSubmit}>
        <img src="icon.svg" alt="" />
        <h1>Sign in to the workbench</h1>
        {!workbench && (
          <label class="field">
            Workbench address
            <input
              name="url"
              required
              placeholder="https://workbench.example.com"
              defaultValue={readPreference('workbench')}
            />
          </label>
        )}
        <label class="field">
          Token
          <input
            name="token"
            type="password"
            required
            autofocus={!!workbench}
            autocomplete="current-password"
          />
        </label>
        <label class="choice">
          <input name="remember" type="checkbox" defaultChecked={!workbench} />
          Stay signed in on this device
        </label>
        {error && (
          <p class="callout error" role="alert">
            {error}
          </p>
        )}
        <Button type="submit" kind="primary">
          {busy && <span class="spinner" />}
          Sign in
        </Button>
        <p class="hint">
          A new workbench prints its first token as it starts. After that, an admin makes them.
        </p>
      </form>
    </main>
  )
}
