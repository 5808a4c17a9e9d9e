import { useState } from 'preact/hooks'
import { readUpload, withFile } from '../../state/folder-edits.js'
import type { Workspace } from '../../state/workspace.js'
import { Dialog } from '../parts/dialog.js'

interface UploadDialogProps {
  workspace: Workspace
  /** The image or font to replace. */
  path?: string
  onClose(): void
}

export function UploadDialog({ workspace: { copy, selection }, path: fixed, onClose }: UploadDialogProps) {
  const [path, setPath] = useState(fixed ?? '')
  const extension = fixed?.slice(fixed.lastIndexOf('.'))

  async function run(form: FormData) {
    const target = path.trim()
    const content = await readUpload(form.get('file') as File, target)
    copy.edit(withFile(copy.files.peek(), target, content))
    selection.value = { path: target }
  }
  return (
    <Dialog
      title={fixed ? `Replace ${fixed}` : 'Upload an image or a font'}
      submit={{ label: 'Upload', run }}
      onClose={onClose}
    >
      {!fixed && <p>Import it from a script, or name it in a stylesheet's url().</p>}
      <label class="field">
        File
        <input
          type="file"
          name="file"
          required
          accept={extension ?? 'image/*,.woff2,.woff,.ttf,.otf'}
          onChange={(event) => fixed || setPath(`assets/${event.currentTarget.files?.[0]?.name ?? ''}`)}
        />
      </label>
      {!fixed && (
        <label class="field">
          Path
          <input
            required
            autocomplete="off"
            spellcheck={false}
            value={path}
            onInput={(event) => setPath(event.currentTarget.value)}
          />
        </label>
      )}
    </Dialog>
  )
}
