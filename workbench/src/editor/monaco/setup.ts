/** Monaco, with only the languages that a folder can hold. */
import 'monaco-editor/features/register.all'
// Two that `register.all` leaves out.
import 'monaco-editor/editor/contrib/gotoSymbol/browser/goToCommands'
import 'monaco-editor/editor/contrib/semanticTokens/browser/documentSemanticTokens'
import 'monaco-editor/languages/definitions/css/register'
import 'monaco-editor/languages/definitions/less/register'
import 'monaco-editor/languages/definitions/scss/register'
import 'monaco-editor/languages/definitions/typescript/register'
import 'monaco-editor/languages/definitions/xml/register'
import { cssDefaults, lessDefaults, scssDefaults } from 'monaco-editor/languages/features/css/register'
import { jsonDefaults } from 'monaco-editor/languages/features/json/register'
import { typescriptDefaults } from 'monaco-editor/languages/features/typescript/register'
import type { editor } from 'monaco-editor/editor'
import { colorComponentFiles } from './component-files.js'
import { addConflictLenses } from './conflict-lenses.js'
import { colorJsx } from './jsx-colors.js'
import { followTheme } from './themes.js'

const WORKERS: Record<string, string> = { typescript: 'ts', css: 'css', json: 'json' }

// The compiler reports missing modules and exports itself, and knows which of them the release has.
const MISSING_IMPORT = [1192, 2305, 2306, 2307, 2613, 2614, 2724, 2792, 2882]
// Where a release has no declarations for something, every use of it would be an error.
const UNTYPED = [2875, 7016, 7026]

export const EDITOR_OPTIONS = {
  automaticLayout: true,
  fixedOverflowWidgets: true,
  fontFamily: "ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace",
  fontSize: 13,
  lineHeight: 20,
  lineNumbersMinChars: 4,
  minimap: { enabled: false },
  overviewRulerBorder: false,
  padding: { top: 10, bottom: 10 },
  scrollBeyondLastLine: false,
  scrollbar: { useShadows: false, verticalScrollbarSize: 10, horizontalScrollbarSize: 10 },
  stickyScroll: { enabled: false },
  wordWrap: 'on',
  wrappingIndent: 'indent',
  'semanticHighlighting.enabled': true,
} satisfies editor.IStandaloneEditorConstructionOptions

/** JavaScript is `typescript` too, so that one worker sees every file. It goes by the extension. */
export function languageOf(path: string): string {
  if (/\.[cm]?[jt]sx?$/.test(path)) return 'typescript'
  if (path.endsWith('.svg')) return 'xml'
  return /\.(css|scss|less|json|vue|svelte)$/.exec(path)?.[1] ?? 'plaintext'
}

export function setUpMonaco(): void {
  Object.assign(self, {
    MonacoEnvironment: {
      getWorker: (_id: string, label: string) =>
        new Worker(new URL(`${WORKERS[label] ?? 'editor'}.worker.js`, document.baseURI), { type: 'module' }),
    },
  })
  typescriptDefaults.setEagerModelSync(true)
  typescriptDefaults.setDiagnosticsOptions({
    onlyVisible: true,
    noSuggestionDiagnostics: true,
    diagnosticCodesToIgnore: [...MISSING_IMPORT, ...UNTYPED],
  })
  jsonDefaults.setDiagnosticsOptions({ validate: false, enableSchemaRequest: false })
  // The compiler knows whether the app's toolchain takes `@apply` and its like. Monaco's types lack that switch.
  const lint = { emptyRules: 'ignore', unknownAtRules: 'ignore' } as const
  cssDefaults.setOptions({ validate: true, lint })
  // Colours alone: their own checks know nothing of the app's variables and mixins.
  for (const defaults of [scssDefaults, lessDefaults]) defaults.setModeConfiguration({})
  colorComponentFiles()
  followTheme()
  colorJsx()
  addConflictLenses()
}
