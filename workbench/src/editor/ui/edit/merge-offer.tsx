/** Offers to carry an override to the release at hand, and asks where the merge cannot tell. */
import { type ForkUpgrade, upgrade } from 'unplugin-overrides/compiler'
import { soundForks } from '../../../forks-ahead.js'
import { answerTo } from '../../../upgrade-answers.js'
import type { Entry } from '../../state/entries.js'
import { recordOf, upgradeFork } from '../../state/folder-edits.js'
import { loadRelease } from '../../state/release.js'
import type { Workspace } from '../../state/workspace.js'
import { attempt, messageOf, notify } from '../notices.js'
import { Button } from '../parts/button.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { useSession } from '../session.js'

export function MergeOffer({ workspace, entry }: { workspace: Workspace; entry: Entry }) {
  const session = useSession()
  const { copy, release, selection } = workspace
  const { file, kind, status, reasons = [] } = entry
  if (!file) return null
  const { manifest } = release.value
  const record = recordOf(file, manifest)
  const [lost] = kind === 'extra' ? soundForks({ [record]: copy.files.value[record] ?? '' }) : []
  if (status !== 'stale' && !lost) return null

  /** A reason's later lines are advice for the command line. */
  const ask = ({ reason = '' }: ForkUpgrade, title: string, label: string, run: () => unknown) =>
    session.ask((close) => (
      <Dialog title={title} submit={{ label, run }} onClose={close}>
        <p>{reason.split('\n')[0]}</p>
      </Dialog>
    ))

  function show({ file: path, outcome, conflicts, reason }: ForkUpgrade, done: string): void {
    selection.value = { path, line: conflicts[0] }
    if (outcome === 'conflict')
      notify('warning', `Merged with ${count(conflicts.length || 1, 'conflict')}. ${reason}`)
    else notify('good', done)
  }

  function merge(accept?: string[]): void {
    const { folder, fork } = upgradeFork(copy.files.peek(), file!, manifest, accept)
    if (fork.outcome === 'skipped') {
      const answer = answerTo(fork, folder, manifest)?.accept
      if (!answer || accept) throw new Error(fork.reason)
      return ask(fork, 'Does the wrapper still fit?', 'It fits', () => merge(answer))
    }
    copy.edit(folder)
    show(fork, "Merged the release's changes.")
  }

  /** A move changes the imports of other files too, so it carries the whole draft. */
  async function follow(moves?: Record<string, string>): Promise<void> {
    const isKept = workspace.ages.peek().has(lost!.release)
    const previous = isKept ? (await loadRelease(workspace.client, lost!.release)).manifest : undefined
    const { folder, forks } = upgrade(copy.files.peek(), { manifest, previous, moves })
    const fork = forks.find((other) => (other.renamedFrom ?? other.file) === file)!
    if (fork.outcome === 'skipped') {
      const answer = answerTo(fork, folder, manifest)?.moves
      if (!answer || moves) throw new Error(fork.reason)
      return ask(fork, `Did it move to ${fork.candidate}?`, 'Move it there', () => follow(answer))
    }
    copy.edit(folder)
    show(fork, `It has moved to ${fork.file}, and the draft has the release's changes.`)
  }

  const isAhead = workspace.ahead.value.some(({ module }) => module === entry.module)
  const [text, label] = lost
    ? ['This release has no such module. It may have moved.', 'Follow its original']
    : isAhead
      ? [
          'It holds the changes of a later release than this one. A merge takes them out again.',
          'Merge back to this older release',
        ]
      : [reasons.join(' '), 'Merge its changes']
  const run = lost
    ? () => follow().catch((error: unknown) => notify('error', messageOf(error)))
    : () => attempt(merge)
  return (
    <div class="strip warning">
      <p>{text}</p>
      {session.may('editor') && <Button onClick={run}>{label}</Button>}
    </div>
  )
}
