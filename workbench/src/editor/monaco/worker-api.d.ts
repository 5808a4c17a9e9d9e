// Monaco exports this for custom workers, and ships no types for it.
declare module 'monaco-editor/languages/features/typescript/ts.worker' {
  export class TypeScriptWorker {
    constructor(context: unknown, data: unknown)
    getCompilationSettings(): Record<string, unknown>
    getScriptFileNames(): string[]
    getScriptKind(fileName: string): number
    getSyntacticDiagnostics(fileName: string): Promise<unknown[]>
    getSemanticDiagnostics(fileName: string): Promise<unknown[]>
  }
  export const ts: { typescript: typeof import('typescript') }
  export function initialize(create: (context: unknown, data: unknown) => TypeScriptWorker): void
}
