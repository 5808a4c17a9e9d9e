import { editor } from 'monaco-editor/editor'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { locate } from '../../monaco/project.js'
import { EDITOR_OPTIONS } from '../../monaco/setup.js'
import type { Selection, Workspace } from '../../state/workspace.js'
import { useSession } from '../session.js'

interface CodeEditorProps {
  workspace: Workspace
  model: editor.ITextModel | null
  readOnly: boolean
  selection: Selection | undefined
}

const viewStates = new WeakMap<editor.ITextModel, editor.ICodeEditorViewState | null>()

/** "Go to definition" opens what the tree has. */
const openDefinitionsIn = (workspace: Workspace) =>
  editor.registerEditorOpener({
    openCodeEditor(_source, uri, place) {
      const { area, path } = locate(uri.toString()) ?? {}
      const entry = workspace.entries
        .peek()
        .find((other) => (area === 'overrides' ? other.file : other.path) === path)
      // The tree shows an override in place of its original.
      if (!path || !entry || (area === 'release' && entry.file)) return false
      const [line, column] = !place
        ? [1, 1]
        : 'lineNumber' in place
          ? [place.lineNumber, place.column]
          : [place.startLineNumber, place.startColumn]
      workspace.selection.value = { path, line, column }
      return true
    },
  })

export function CodeEditor({ workspace, model, readOnly, selection }: CodeEditorProps) {
  const mayEdit = useSession().may('editor')
  const element = useRef<HTMLDivElement>(null)
  const view = useRef<editor.IStandaloneCodeEditor>(null)

  useLayoutEffect(() => {
    const readOnlyMessage = {
      value: mayEdit
        ? 'This is the original. Fork it or wrap it to make changes.'
        : 'This token may only view.',
    }
    const created = editor.create(element.current!, {
      ...EDITOR_OPTIONS,
      model: null,
      tabSize: 2,
      ariaLabel: 'Source',
      readOnlyMessage,
    })
    const opener = openDefinitionsIn(workspace)
    // The list of problems grows from below, and must not cover the line that is being typed.
    created.onDidLayoutChange(() => created.hasTextFocus() && created.revealPosition(created.getPosition()!))
    view.current = created
    return () => [opener, created].forEach((part) => part.dispose())
  }, [workspace])

  useLayoutEffect(() => {
    const code = view.current!
    const left = code.getModel()
    if (left) viewStates.set(left, code.saveViewState())
    code.setModel(model)
    code.updateOptions({ readOnly })
    code.layout()
    if (model) code.restoreViewState(viewStates.get(model) ?? null)
  }, [model, readOnly])

  useLayoutEffect(() => {
    if (!selection?.line) return
    const position = { lineNumber: selection.line, column: selection.column ?? 1 }
    view.current!.setPosition(position)
    view.current!.revealPositionInCenterIfOutsideViewport(position)
    // A dialog that is closing takes the focus back first.
    const frame = requestAnimationFrame(() => view.current!.focus())
    return () => cancelAnimationFrame(frame)
  }, [selection])

  return <div class="monaco-host" ref={element} hidden={!model} />
}
