import { useMemo } from 'preact/hooks'
import { isBinaryFile } from 'unplugin-overrides/compiler'
import type { FileChange } from '../../diff/changed-files.js'
import { diffCss } from '../../diff/css-diff.js'
import { messageOf } from '../notices.js'
import { BinaryFile } from '../parts/binary-file.js'
import { RuleDiff } from './rule-diff.js'
import { TextDiff } from './text-diff.js'

export function FileDiff({ file, before = '', after = '' }: FileChange) {
  const css = useMemo(() => {
    try {
      return file.endsWith('.css') ? { rules: diffCss(before, after) } : {}
    } catch (error) {
      return { fault: messageOf(error).replace('<css input>:', '') }
    }
  }, [file, before, after])

  const pictures = (
    <>
      {before && <BinaryFile file={file} content={before} label="Before" />}
      {after && <BinaryFile file={file} content={after} label="After" />}
    </>
  )
  if (isBinaryFile(file)) return <div class="binary-files">{pictures}</div>
  if (css.rules) return <RuleDiff rules={css.rules} />
  return (
    <div class="text-diff">
      {file.endsWith('.svg') && <div class="binary-files drawing">{pictures}</div>}
      {css.fault && (
        <p class="strip warning">One side is not valid CSS ({css.fault}), so this compares lines.</p>
      )}
      <TextDiff file={file} before={before} after={after} />
    </div>
  )
}
