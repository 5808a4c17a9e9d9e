import { changedFiles } from '../../diff/changed-files.js'
import type { WorkingCopy } from '../../state/working-copy.js'
import type { Workspace } from '../../state/workspace.js'
import { Button, IconButton } from '../parts/button.js'
import { ChangeList } from '../parts/change-list.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'
import { askToPublish, save } from './commands.js'
import { DiscardDialog } from './discard-dialog.js'
import { MessageField, readMessage } from './message-field.js'
import { ShareDialog } from './share-dialog.js'

function describe({ dirty, unpublished, base, server }: WorkingCopy): [tone: string, text: string] {
  const {
    tenant: { published },
    rollout,
  } = server.value
  if (dirty.value) return ['warning', 'Unsaved edits']
  if (rollout?.status === 'running' && rollout.revision === base.value.revision)
    return ['accent', `Revision ${rollout.revision} is rolling out`]
  if (unpublished.value) return ['accent', `Revision ${base.value.revision} is not published`]
  return published === null ? ['', 'No overrides'] : ['good', `Revision ${published} is published`]
}

export function DraftActions({ workspace }: { workspace: Workspace }) {
  const session = useSession()
  const { copy } = workspace
  const [tone, text] = describe(copy)

  const askToSave = () =>
    session.ask((close) => (
      <Dialog
        title="Save the draft"
        submit={{ label: 'Save', run: (form) => save(session, workspace, readMessage(form)) }}
        onClose={close}
      >
        <p>Visitors see nothing of it until it is published.</p>
        <ChangeList changes={changedFiles(copy.base.peek().files, copy.files.peek())} />
        <MessageField />
      </Dialog>
    ))
  const askToDiscard = () => session.ask((close) => <DiscardDialog workspace={workspace} onClose={close} />)

  const askToShare = () => session.ask((close) => <ShareDialog workspace={workspace} onClose={close} />)
  const status = (
    <span class={`dotted ${tone}`} role="status" aria-label="Draft">
      {text}
    </span>
  )

  if (!session.may('editor')) {
    return (
      <div class="draft-actions">
        {status}
        <span class="badge">view only</span>
      </div>
    )
  }
  return (
    <div class="draft-actions">
      {status}
      <IconButton icon="link" label="Share a link to the draft" onClick={askToShare} />
      <Button kind="quiet" disabled={!copy.dirty.value && !copy.unpublished.value} onClick={askToDiscard}>
        Discard
      </Button>
      <Button disabled={!copy.dirty.value} onClick={askToSave}>
        Save draft
      </Button>
      <Button
        kind="primary"
        disabled={!copy.unpublished.value}
        onClick={() => askToPublish(session, workspace)}
      >
        {session.may('publisher') ? 'Publish' : 'Ask for review'}
      </Button>
    </div>
  )
}
