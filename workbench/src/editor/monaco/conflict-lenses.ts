import { Range, editor, languages } from 'monaco-editor/editor'
import { type ConflictRegion, conflictRegions } from '../diff/conflict-regions.js'
import { locate } from './project.js'

const COMMAND = 'overrides.resolveConflict'

function resolve(model: editor.ITextModel, region: ConflictRegion, lines: string[]): void {
  // A lens can outlive its place for a moment after an edit.
  if (!conflictRegions(model.getValue()).some((now) => JSON.stringify(now) === JSON.stringify(region))) return
  const text = lines.map((line) => line + model.getEOL()).join('')
  model.pushStackElement()
  model.pushEditOperations([], [{ range: new Range(region.start, 1, region.end + 1, 1), text }], () => null)
  model.pushStackElement()
}

/** Puts "keep this side" links over each marked conflict. */
export function addConflictLenses(): void {
  editor.registerCommand(COMMAND, (_accessor, run: () => void) => run())
  languages.registerCodeLensProvider('*', {
    provideCodeLenses(model) {
      const regions =
        locate(model.uri.toString())?.area === 'overrides' ? conflictRegions(model.getValue()) : []
      const lenses = regions.flatMap((region) => {
        const both = { label: 'both', lines: region.sides.flatMap(({ lines }) => lines) }
        return [...region.sides, both].map(({ label, lines }) => ({
          range: new Range(region.start, 1, region.start, 1),
          command: { id: COMMAND, title: `Keep ${label}`, arguments: [() => resolve(model, region, lines)] },
        }))
      })
      return { lenses }
    },
  })
}
