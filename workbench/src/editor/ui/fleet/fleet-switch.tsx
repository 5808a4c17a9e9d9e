/** The switch for everyone. */
import { useState } from 'preact/hooks'
import { announce } from '../notices.js'
import { Button } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { useLoad } from '../parts/use-load.js'
import { usePoll } from '../parts/use-poll.js'
import { type Session, useSession } from '../session.js'

const POLL_MS = 3000

async function flip({ client, fleetChanges }: Session, enabled: boolean): Promise<string> {
  await client.setEnabled(enabled)
  fleetChanges.value++
  return enabled ? "Visitors get their tenant's overrides again." : 'Every visitor gets the stock app.'
}

export const askToSwitchAllOff = (session: Session): void =>
  session.ask((close) => (
    <Dialog
      title="Switch every tenant off"
      submit={{ label: 'Switch all off', danger: true, run: () => flip(session, false) }}
      onClose={close}
    >
      <p>Every visitor gets the stock app, and shared links show nothing. Editing and publishing go on.</p>
    </Dialog>
  ))

export function FleetSwitchBanner() {
  const session = useSession()
  const [enabled, setEnabled] = useState(true)
  const look = async () => setEnabled((await session.client.me()).enabled)
  useLoad(look, [session.fleetChanges.value])
  usePoll(look, POLL_MS, [])
  if (enabled) return null
  return (
    <div class="strip banner warning" role="status" aria-label="Switch">
      <p>
        Overrides are switched off for every tenant. All visitors get the stock app, whatever these pages say.
      </p>
      <div class="actions">
        <Button onClick={() => announce(flip(session, true))}>Switch all on</Button>
      </div>
    </div>
  )
}
