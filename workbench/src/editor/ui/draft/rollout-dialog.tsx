import type { Workspace } from '../../state/workspace.js'
import { Callouts } from '../parts/callouts.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'
import { AudienceField, announcePublish, readPercent } from './publish-fields.js'
import { useView } from './use-view.js'

export type RolloutAction = 'Raise' | 'Finish' | 'Abort'

interface RolloutDialogProps {
  workspace: Workspace
  action: RolloutAction
  onClose(): void
}

export function RolloutDialog({ workspace: { copy }, action, onClose }: RolloutDialogProps) {
  const { me } = useSession()
  const [view, withView] = useView(copy)
  const { rollout, rolloutWarnings } = view.state
  const running = rollout?.status === 'running' ? rollout : undefined
  const warnings = action === 'Abort' ? [] : rolloutWarnings

  const run = withView(async (form) => {
    if (action === 'Abort') return copy.act(view, ['rollout'], (client) => client.abortRollout(copy.id))
    const request = { revision: running!.revision, percent: readPercent(form) }
    announcePublish(
      request,
      await copy.act(view, ['rollout', 'release'], (client) => client.publish(copy.id, request)),
    )
  })
  const label = warnings.length ? `${action} anyway` : action
  const danger = action === 'Abort' || warnings.length > 0

  return (
    <Dialog
      title={`${action} the rollout`}
      submit={{ label, danger, disabled: !running, run }}
      onClose={onClose}
    >
      {running ? (
        <p>
          {running.author === me.name ? 'Your' : `${running.author}'s`} rollout gives revision{' '}
          {running.revision} to {running.percent}% of visitors.{' '}
          {action === 'Raise' && 'Those who have it keep it.'}
          {action === 'Finish' && 'It becomes the stable version, for every visitor.'}
          {action === 'Abort' && 'Every visitor gets the stable version again. The draft stays as it is.'}
        </p>
      ) : (
        <p>No rollout is running.</p>
      )}
      <Callouts warnings={warnings} />
      {running && action === 'Raise' && <AudienceField above={running.percent} />}
    </Dialog>
  )
}
