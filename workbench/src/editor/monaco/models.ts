import { effect, signal, untracked } from '@preact/signals'
import { type IDisposable, MarkerSeverity, Uri, editor } from 'monaco-editor/editor'
import { getTypeScriptWorker, typescriptDefaults } from 'monaco-editor/languages/features/typescript/register'
import { type Folder, isBinaryFile } from 'unplugin-overrides/compiler'
import { isRecord, textOf } from '../diff/changed-files.js'
import { type Listed, problemsOf } from '../state/problems.js'
import type { LoadedRelease } from '../state/release.js'
import type { Workspace } from '../state/workspace.js'
import { type Area, locate, projectOf } from './project.js'
import { languageOf } from './setup.js'

const OWNER = 'overrides'

const uriOf = (area: Area, path: string): Uri => Uri.from({ scheme: 'file', path: `/${area}/${path}` })
const modelsIn = (area: Area) => editor.getModels().filter(({ uri }) => locate(uri.toString())?.area === area)
const pathOf = ({ uri }: editor.ITextModel): string => locate(uri.toString())!.path

function toMarker(
  model: editor.ITextModel,
  { severity, message, line = 1, column = 1 }: Listed,
): editor.IMarkerData {
  const start = model.validatePosition({ lineNumber: line, column })
  const end = model.getWordAtPosition(start)?.endColumn ?? model.getLineMaxColumn(start.lineNumber)
  return {
    severity: severity === 'error' ? MarkerSeverity.Error : MarkerSeverity.Warning,
    message,
    startLineNumber: start.lineNumber,
    startColumn: start.column,
    endLineNumber: start.lineNumber,
    endColumn: Math.max(end, start.column + 1),
  }
}

/** As an edit, which can be undone. */
function replaceText(model: editor.ITextModel, text: string): void {
  model.pushStackElement()
  model.pushEditOperations([], [{ range: model.getFullModelRange(), text }], () => null)
  model.pushStackElement()
}

/** With nothing left to undo. The cursor and the scroll position stay. */
function startOver(model: editor.ITextModel, text: string): void {
  const view = editor.getEditors().find((other) => other.getModel() === model)
  const place = view?.saveViewState()
  model.setValue(text)
  if (place) view!.restoreViewState(place)
}

/** Keeps Monaco's models, markers and TypeScript project in step with a workspace. */
export class Models {
  /** Those of the file that is open. */
  readonly typeProblems = signal<Listed[]>([])
  private readonly workspace: Workspace
  private readonly disposers: (() => void)[]
  /** Each model's text as the folder has it. Monaco's own may differ, as it evens out line endings. */
  private readonly texts = new WeakMap<editor.ITextModel, string>()
  private syncing = false
  /** The revision that the models' texts were last edits of. */
  private base: number | undefined

  constructor(workspace: Workspace) {
    this.workspace = workspace
    const markers: IDisposable = editor.onDidChangeMarkers(() => this.readTypeProblems())
    this.disposers = [
      () => markers.dispose(),
      workspace.release.subscribe((release) => this.useRelease(release)),
      effect(() => {
        const [folder, { revision }] = [workspace.copy.files.value, workspace.copy.base.value]
        untracked(() => this.sync(folder, revision))
      }),
      effect(() => this.mark(problemsOf(workspace))),
    ]
  }

  override(file: string): editor.ITextModel {
    return (
      editor.getModel(uriOf('overrides', file)) ??
      this.create(file, this.workspace.copy.files.peek()[file] ?? '')
    )
  }

  original(path: string, text: string): editor.ITextModel {
    const uri = uriOf('release', path)
    return editor.getModel(uri) ?? editor.createModel(text, languageOf(path), uri)
  }

  dispose(): void {
    this.disposers.forEach((dispose) => dispose())
    for (const model of [...modelsIn('overrides'), ...modelsIn('release')]) model.dispose()
  }

  private useRelease(release: LoadedRelease): void {
    const { files, compilerOptions, resolution } = projectOf(release)
    modelsIn('release').forEach((model) => model.dispose())
    const libs = Object.entries(files).map(([path, content]) => ({
      filePath: uriOf('release', path).toString(),
      content,
    }))
    typescriptDefaults.setExtraLibs(libs)
    // With no declarations of the app's packages and globals, most type errors would be false.
    const noSemanticValidation = !Object.keys(release.types).length
    typescriptDefaults.setDiagnosticsOptions({
      ...typescriptDefaults.getDiagnosticsOptions(),
      noSemanticValidation,
    })
    typescriptDefaults.setCompilerOptions({ ...compilerOptions, resolution: JSON.stringify(resolution) })
  }

  private create(file: string, text: string): editor.ITextModel {
    const model = editor.createModel(text, languageOf(file), uriOf('overrides', file))
    this.texts.set(model, text)
    model.onDidChangeContent(() => {
      if (this.syncing) return
      const { copy } = this.workspace
      this.texts.set(model, model.getValue())
      copy.edit({ ...copy.files.peek(), [file]: model.getValue() })
    })
    // A worker that is already running hears only of the models that it is asked about.
    if (model.getLanguageId() === 'typescript')
      getTypeScriptWorker()
        .then((worker) => worker(model.uri))
        .catch(() => {})
    return model
  }

  private sync(folder: Folder, base: number): void {
    const isRebased = base !== this.base
    this.base = base
    for (const model of modelsIn('overrides'))
      if (textOf(folder, pathOf(model)) === undefined) model.dispose()
    for (const [file, text] of Object.entries(folder)) {
      const model = isRecord(file) || isBinaryFile(file) ? undefined : this.override(file)
      if (!model || this.texts.get(model) === text) continue
      this.texts.set(model, text)
      this.syncing = true
      // Text that comes with another revision is saved work, maybe a colleague's, and Undo must not take it out.
      if (isRebased) startOver(model, text)
      else replaceText(model, text)
      this.syncing = false
    }
  }

  private mark(problems: Listed[]): void {
    for (const model of modelsIn('overrides')) {
      const own = problems.filter(({ file }) => file === pathOf(model))
      editor.setModelMarkers(
        model,
        OWNER,
        own.map((problem) => toMarker(model, problem)),
      )
    }
  }

  private readTypeProblems(): void {
    this.typeProblems.value = editor
      .getModelMarkers({ owner: 'typescript' })
      .flatMap((marker): Listed | [] => {
        const location = locate(marker.resource.toString())
        if (location?.area !== 'overrides' || marker.severity < MarkerSeverity.Warning) return []
        const { message, startLineNumber: line, startColumn: column } = marker
        return { severity: 'warning', source: 'types', message, file: location.path, line, column }
      })
  }
}
