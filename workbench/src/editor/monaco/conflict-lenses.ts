import { Range, editor, languages } from 'monaco-editor/editor'
import { type MarkedConflict, canKeepBoth, conflictsIn } from 'unplugin-overrides/compiler'
import { locate } from './project.js'

const COMMAND = 'overrides.resolveConflict'

function resolve(model: editor.ITextModel, region: MarkedConflict, lines: string[]): void {
  // A lens can outlive its place for a moment after an edit.
  if (!conflictsIn(model.getValue()).some((now) => JSON.stringify(now) === JSON.stringify(region))) return
  const text = lines.map((line) => line + model.getEOL()).join('')
  model.pushStackElement()
  model.pushEditOperations([], [{ range: new Range(region.start, 1, region.end + 1, 1), text }], () => null)
  model.pushStackElement()
}

/** Puts "keep this side" links over each marked conflict, and "keep both" where that would pass the merge's check. */
export function addConflictLenses(): void {
  editor.registerCommand(COMMAND, (_accessor, run: () => void) => run())
  languages.registerCodeLensProvider('*', {
    provideCodeLenses(model) {
      const location = locate(model.uri.toString())
      if (location?.area !== 'overrides') return { lenses: [] }
      const text = model.getValue()
      const lenses = conflictsIn(text).flatMap((region) => {
        const { ours, theirs, start } = region
        const both = canKeepBoth(location.path, text, start)
          ? [{ label: 'both', lines: [...ours.lines, ...theirs.lines] }]
          : []
        return [ours, theirs, ...both].map(({ label, lines }) => ({
          range: new Range(region.start, 1, region.start, 1),
          command: { id: COMMAND, title: `Keep ${label}`, arguments: [() => resolve(model, region, lines)] },
        }))
      })
      return { lenses }
    },
  })
}
