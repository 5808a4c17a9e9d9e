/** Monaco's TypeScript worker, with the compiler's rules for imports. */
import { TypeScriptWorker, initialize, ts } from 'monaco-editor/languages/features/typescript/ts.worker'
import { jsxTokens } from './jsx-tokens.js'
import { type Resolution, locate } from './project.js'
import { createResolver } from './resolve-import.js'

const SCRIPT_KINDS: Record<string, number> = { mts: 3, cts: 3, json: 6 }

const extensionOf = (fileName: string): string => /(?:\.d)?\.[cm]?ts$|\.\w+$/.exec(fileName)?.[0] ?? ''

const isOverride = (fileName: string): boolean => locate(fileName)?.area === 'overrides'

class OverridesWorker extends TypeScriptWorker {
  private resolver: { files: string; resolve: ReturnType<typeof createResolver> } | undefined

  /** Leaves out the models of diff views. */
  override getScriptFileNames(): string[] {
    return [...new Set(super.getScriptFileNames().filter(locate))]
  }

  override getScriptKind(fileName: string): number {
    return SCRIPT_KINDS[extensionOf(fileName).split('.').at(-1)!] ?? super.getScriptKind(fileName)
  }

  resolveModuleNameLiterals(specifiers: { text: string }[], importer: string): object[] {
    const names = this.getScriptFileNames()
    const files = names.join()
    if (this.resolver?.files !== files) {
      const resolution = JSON.parse(this.getCompilationSettings().resolution as string) as Resolution
      this.resolver = { files, resolve: createResolver(names, resolution) }
    }
    const { resolve } = this.resolver
    return specifiers.map(({ text }) => {
      const resolvedFileName = resolve(text, importer)
      return {
        resolvedModule: resolvedFileName && { resolvedFileName, extension: extensionOf(resolvedFileName) },
      }
    })
  }

  async getJsxTokens(text: string): Promise<number[]> {
    return jsxTokens(ts.typescript, text)
  }

  override async getSyntacticDiagnostics(fileName: string): Promise<unknown[]> {
    return isOverride(fileName) ? super.getSyntacticDiagnostics(fileName) : []
  }

  override async getSemanticDiagnostics(fileName: string): Promise<unknown[]> {
    return isOverride(fileName) ? super.getSemanticDiagnostics(fileName) : []
  }
}

self.onmessage = () => initialize((context, data) => new OverridesWorker(context, data))
