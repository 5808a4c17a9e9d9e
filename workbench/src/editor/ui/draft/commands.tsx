/** The ways that a draft goes to the workbench. Each may find that someone else has saved first. */
import { WorkbenchError } from '../../../client.js'
import type { Workspace } from '../../state/workspace.js'
import { messageOf, notify } from '../notices.js'
import type { Session } from '../session.js'
import { MergeDialog } from './merge-dialog.js'
import { AskForReviewDialog, PublishDialog } from './publish-dialog.js'

/** Runs a step that saves, and tells how it went. A conflict opens the offer to merge, and any other failure throws. */
export async function withSave(
  session: Session,
  workspace: Workspace,
  step: () => Promise<string | void>,
): Promise<void> {
  try {
    const news = await step()
    if (news) notify('good', news)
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
    return `Saved as revision ${await workspace.copy.save(message)}.`
  })

export function saveNow(session: Session, workspace: Workspace): void {
  if (workspace.copy.dirty.peek())
    save(session, workspace).catch((error: unknown) => notify('error', messageOf(error)))
}

/** For a token that may only edit, it asks for a review. */
export function askToPublish(session: Session, workspace: Workspace): void {
  if (!workspace.copy.unpublished.peek() || !session.may('editor')) return
  const DraftDialog = session.may('publisher') ? PublishDialog : AskForReviewDialog
  session.ask((close) => (
    <DraftDialog
      workspace={workspace}
      withSave={(step) => withSave(session, workspace, step)}
      onClose={close}
    />
  ))
}
