import { Button } from './parts/button.js'
import { Dialog } from './parts/dialog.js'
import { Segments } from './parts/segments.js'
import { useSession } from './session.js'
import { ShortcutList } from './shortcuts.js'
import { theme } from './theme.js'

export function AccountDialog({ onClose }: { onClose(): void }) {
  const { me, url, signOut } = useSession()
  return (
    <Dialog title="Account and settings" onClose={onClose}>
      <div class="setting">
        <div>
          <strong>{me.name}</strong> <span class="badge">{me.role}</span>
          <p class="hint">{url}</p>
        </div>
        <Button onClick={signOut}>Sign out</Button>
      </div>
      <div class="setting">
        <strong>Theme</strong>
        <Segments
          label="Theme"
          options={{ system: 'System', light: 'Light', dark: 'Dark' }}
          value={theme.value}
          onChange={(value) => (theme.value = value)}
        />
      </div>
      <ShortcutList />
    </Dialog>
  )
}
