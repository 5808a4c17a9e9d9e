import { useState } from 'preact/hooks'
import { isBinaryFile } from 'unplugin-overrides/compiler'
import type { Models } from '../../monaco/models.js'
import type { Entry } from '../../state/entries.js'
import type { Workspace } from '../../state/workspace.js'
import { FileDiff } from '../history/file-diff.js'
import { BinaryFile } from '../parts/binary-file.js'
import { Empty } from '../parts/states.js'
import { useSession } from '../session.js'
import { ShortcutList } from '../shortcuts.js'
import { CodeEditor } from './code-editor.js'
import { FileHeader } from './file-header.js'

function modelFor(models: Models, { file, path, original }: Entry) {
  if (isBinaryFile(file ?? path)) return null
  if (file) return models.override(file)
  return original === undefined ? null : models.original(path, original)
}

export function FilePane({ workspace, models }: { workspace: Workspace; models: Models }) {
  const session = useSession()
  const entry = workspace.selected.value
  const selection = workspace.selection.value
  // Any new selection, a click on a problem too, goes back to the code.
  const [compared, setCompared] = useState<object>()
  const comparing = !!entry?.file && entry.original !== undefined && compared === selection
  const model = entry && !comparing ? modelFor(models, entry) : null
  const binary = entry?.file && isBinaryFile(entry.file) ? entry.file : undefined
  const text = entry?.file ? workspace.copy.files.value[entry.file] : entry?.original
  const drawing = model && (entry!.file ?? entry!.path).endsWith('.svg') ? text : undefined

  return (
    <>
      {entry && (
        <FileHeader
          workspace={workspace}
          entry={entry}
          comparing={comparing}
          onCompare={() => setCompared(comparing ? undefined : selection)}
        />
      )}
      {drawing && (
        <div class="binary-files drawing">
          <BinaryFile file={entry!.file ?? entry!.path} content={drawing} />
        </div>
      )}
      <div class="file-body">
        <CodeEditor
          workspace={workspace}
          model={model}
          readOnly={!entry?.file || !session.may('editor')}
          selection={selection}
        />
        {comparing && (
          <FileDiff
            file={entry.file!}
            before={entry.original}
            after={workspace.copy.files.value[entry.file!]}
          />
        )}
        {binary && (
          <div class="binary-files">
            <BinaryFile file={binary} content={workspace.copy.files.value[binary]!} />
          </div>
        )}
        {entry?.kind === 'asset' && !model && !entry.file && (
          <Empty icon="image" title="The app's own file">
            <p>Replace it, and the exposed modules that import it get yours.</p>
          </Empty>
        )}
        {entry && entry.kind !== 'asset' && !model && !comparing && !binary && (
          <Empty icon="lock" title="This release has no source for it">
            <p>
              You can still build on the original. To fork it, the app must be built with the plugin's sources
              option.
            </p>
          </Empty>
        )}
        {!entry && (
          <Empty icon="code" title="Choose a module or a stylesheet">
            <p>
              Fork it to change its source, or wrap it to build on the original. The page follows as you type.
            </p>
            <ShortcutList />
          </Empty>
        )}
      </div>
    </>
  )
}
