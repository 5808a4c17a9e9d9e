import { useId } from 'preact/hooks'
import { fileBytes } from 'unplugin-overrides/compiler'
import { imageUrl } from '../../state/image-url.js'
import { useLoad } from './use-load.js'

function FontSample({ file, content }: BinaryFileProps) {
  const family = `sample${useId().replace(/\W/g, '')}`
  const { value, error } = useLoad(
    async () => {
      const face = await new FontFace(family, new Uint8Array(fileBytes(content, file))).load()
      document.fonts.add(face)
      return face
    },
    [content],
    (face) => document.fonts.delete(face),
  )
  if (error) return <p class="callout warning">This browser cannot read it as a font.</p>
  return (
    <p class="font-sample" style={{ fontFamily: family }} hidden={!value}>
      Pack my box with five dozen liquor jugs. 0123456789
    </p>
  )
}

interface BinaryFileProps {
  file: string
  /** Its data URL, or the text of an SVG. */
  content: string
  label?: string
}

export function BinaryFile({ file, content, label }: BinaryFileProps) {
  const url = imageUrl(file, content)
  const bytes = url === content ? (content.length - content.indexOf(',')) * 0.75 : new Blob([content]).size
  const kilobytes = Math.ceil(bytes / 1024)
  return (
    <figure class="binary-file">
      {url.startsWith('data:image/') ? (
        <img src={url} alt={file} />
      ) : (
        <FontSample file={file} content={content} />
      )}
      <figcaption class="hint">{`${label ? `${label} · ` : ''}${kilobytes.toLocaleString('en')} kB`}</figcaption>
    </figure>
  )
}
