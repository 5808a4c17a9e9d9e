import type { Folder } from 'unplugin-overrides/compiler'
import { type FileChange, changedFiles } from '../../diff/changed-files.js'
import { changesToShow, originalsOf } from '../../state/entries.js'
import type { Workspace } from '../../state/workspace.js'
import { withSave } from '../draft/commands.js'
import { useView } from '../draft/use-view.js'
import { Button } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { Failed, Loading } from '../parts/states.js'
import { useLoad } from '../parts/use-load.js'
import { useSession } from '../session.js'
import { Changes } from './changes.js'

/** A revision, the working copy, or the release's own source of the other side's files. */
export type Side = number | 'unsaved' | 'original'

async function compare({ client, copy, release }: Workspace, from: Side, to: Side): Promise<FileChange[]> {
  async function filesOf(side: Side): Promise<Folder> {
    if (side === 'unsaved') return copy.files.peek()
    return side === 'original' || side === 0 ? {} : (await client.revision(copy.id, side)).files
  }
  const [before, after] = await Promise.all([filesOf(from), filesOf(to)])
  if (from === 'original') return changedFiles(originalsOf(release.peek(), after), after)
  return changesToShow(release.peek(), before, after, 'records')
}

const nameOf = (side: Side): string =>
  side === 'unsaved'
    ? 'Unsaved edits'
    : side === 'original'
      ? 'The original'
      : side
        ? `Revision ${side}`
        : 'No overrides'

function SideChoice({
  label,
  sides,
  side,
  onChange,
}: {
  label: string
  sides: Side[]
  side: Side
  onChange(side: Side): void
}) {
  return (
    <label class="inline-field">
      {label}
      <select onChange={(event) => onChange(sides[event.currentTarget.selectedIndex]!)}>
        {sides.map((option) => (
          <option key={option} selected={option === side}>
            {nameOf(option)}
          </option>
        ))}
      </select>
    </label>
  )
}

function RestoreDialog({
  workspace,
  revision,
  onClose,
}: {
  workspace: Workspace
  revision: number
  onClose(): void
}) {
  const session = useSession()
  const { copy } = workspace
  const [view, withView] = useView(copy)
  const run = withView(() =>
    withSave(session, workspace, async () => {
      await copy.restore(view, revision)
      return `The draft now has the files of revision ${revision}.`
    }),
  )
  return (
    <Dialog title={`Restore revision ${revision}`} submit={{ label: 'Restore', run }} onClose={onClose}>
      <p>Its files become the draft, as a new revision. Visitors get them when you publish.</p>
      {copy.dirty.value && <p>Your unsaved edits are saved first, so history keeps them.</p>}
    </Dialog>
  )
}

interface ComparisonProps {
  workspace: Workspace
  from: Side
  to: Side
  onChange(sides: [from: Side, to: Side]): void
}

export function Comparison({ workspace, from, to, onChange }: ComparisonProps) {
  const session = useSession()
  const { copy } = workspace
  const { draft } = copy.server.value.tenant
  const revisions = Array.from({ length: draft + 1 }, (_, index) => draft - index)
  const {
    value: changes,
    error,
    reload,
  } = useLoad(() => compare(workspace, from, to), [from, to, copy.files.value])

  const askToRestore = (revision: number) =>
    session.ask((close) => <RestoreDialog workspace={workspace} revision={revision} onClose={close} />)

  return (
    <section class="comparison" aria-label="Comparison">
      <div class="toolbar">
        <SideChoice
          label="From"
          sides={['original', ...revisions]}
          side={from}
          onChange={(side) => onChange([side, to])}
        />
        <SideChoice
          label="To"
          sides={copy.dirty.value ? ['unsaved', ...revisions] : revisions}
          side={to}
          onChange={(side) => onChange([from, side])}
        />
        <div class="actions">
          {session.may('editor') && typeof to === 'number' && to > 0 && to !== draft && (
            <Button icon="history" onClick={() => askToRestore(to)}>
              Restore revision {to}
            </Button>
          )}
        </div>
      </div>
      {error ? (
        <Failed title="Could not load these revisions" error={error} retry={reload} />
      ) : changes ? (
        <Changes changes={changes} />
      ) : (
        <Loading>Comparing</Loading>
      )}
    </section>
  )
}
