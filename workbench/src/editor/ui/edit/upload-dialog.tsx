import { useState } from 'preact/hooks'
import { fileBytes } from 'unplugin-overrides/compiler'
import { readUpload, withFile } from '../../state/folder-edits.js'
import { imageUrl } from '../../state/image-url.js'
import type { Workspace } from '../../state/workspace.js'
import { Dialog } from '../parts/dialog.js'

interface UploadDialogProps {
  workspace: Workspace
  /** The image or font to replace. */
  path?: string
  onClose(): void
}

/** A name says nothing of what a file holds, so the browser is asked to read it. */
async function requireReadable(name: string, path: string, content: string): Promise<void> {
  const url = imageUrl(path, content)
  const isImage = url.startsWith('data:image/')
  try {
    if (isImage) await Object.assign(new Image(), { src: url }).decode()
    else await new FontFace('upload', new Uint8Array(fileBytes(content, path))).load()
  } catch {
    throw new Error(
      `This browser cannot read ${name} as ${isImage ? 'an image' : 'a font'}. It is damaged, or another kind of file.`,
    )
  }
}

export function UploadDialog({ workspace: { copy, selection }, path: fixed, onClose }: UploadDialogProps) {
  const [path, setPath] = useState(fixed ?? '')
  const extension = fixed?.slice(fixed.lastIndexOf('.'))
  const isTaken = !fixed && Object.hasOwn(copy.files.value, path.trim())

  async function run(form: FormData) {
    const target = path.trim()
    const upload = form.get('file') as File
    const content = await readUpload(upload, target)
    await requireReadable(upload.name, target, content)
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
      {isTaken && (
        <label class="choice" key={path}>
          <input type="checkbox" required />
          {path.trim()} is already there. Replace it.
        </label>
      )}
    </Dialog>
  )
}
