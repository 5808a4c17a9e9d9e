/** The ways that a draft goes to the workbench. Each may find that someone else has saved first. */
import { WorkbenchError } from '../../../client.js'
import type { Workspace } from '../../state/workspace.js'
import { messageOf, notify } from '../notices.js'
import type { Session } from '../session.js'
import { MergeDialog } from './merge-dialog.js'
import { PublishDialog } from './publish-dialog.js'

/** Runs a step that saves, and tells how it went. A conflict opens the offer to merge, and any other failure throws. */
export async function withSave(
  session: Session,
  workspace: Workspace,
  step: () => Promise<string>,
): Promise<void> {
  try {
    notify('good', await step())
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error
    const { conflict } = error
    if (conflict)
      return session.ask((close) => <MergeDialog workspace={workspace} conflict={conflict} onClose={close} />)
    const { dirty, kept } = workspace.copy
    if (error.code !== 'unavailable' || !dirty.peek() || !kept.peek()) throw error
    throw new Error(`${error.message}\nYour edits are kept in this browser.`)
  }
}

export const save = (session: Session, workspace: Workspace, message?: string): Promise<void> =>
  withSave(session, workspace, async () => {
    await workspace.copy.save(message)
    return `Saved as revision ${workspace.copy.base.peek().revision}.`
  })

export function saveNow(session: Session, workspace: Workspace): void {
  if (workspace.copy.dirty.peek())
    save(session, workspace).catch((error: unknown) => notify('error', messageOf(error)))
}

export function askToPublish(session: Session, workspace: Workspace): void {
  const { copy, release } = workspace
  const publish = (message?: string) =>
    withSave(session, workspace, async () => {
      await copy.publish(release.peek().id, message)
      return `Published revision ${copy.server.peek().tenant.published}.`
    })
  if (copy.unpublished.peek())
    session.ask((close) => <PublishDialog workspace={workspace} publish={publish} onClose={close} />)
}
