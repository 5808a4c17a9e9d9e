import { Uri, editor } from 'monaco-editor/editor'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { EDITOR_OPTIONS, languageOf } from '../../monaco/setup.js'

let models = 0

const modelOf = (file: string, text: string): editor.ITextModel =>
  editor.createModel(text, languageOf(file), Uri.from({ scheme: 'diff', path: `/${++models}/${file}` }))

export function TextDiff({ file, before, after }: { file: string; before: string; after: string }) {
  const element = useRef<HTMLDivElement>(null)

  useLayoutEffect(() => {
    const [original, modified] = [modelOf(file, before), modelOf(file, after)]
    const view = editor.createDiffEditor(element.current!, {
      ...EDITOR_OPTIONS,
      readOnly: true,
      hideUnchangedRegions: { enabled: before !== after },
      ignoreTrimWhitespace: false,
      renderOverviewRuler: false,
      renderGutterMenu: false,
      renderSideBySide: before !== '' && after !== '',
      originalAriaLabel: 'Before',
      modifiedAriaLabel: 'After',
    })
    const viewModel = view.createViewModel({ original, modified })
    view.setModel(viewModel)
    return () => [view, viewModel, original, modified].forEach((part) => part.dispose())
  }, [file, before, after])

  return <div class="monaco-host" ref={element} />
}
