import { type CancellationToken, languages } from 'monaco-editor/editor'
import { getTypeScriptWorker } from 'monaco-editor/languages/features/typescript/register'
import { JSX_TOKEN_TYPES } from './jsx-tokens.js'

interface JsxWorker {
  getJsxTokens(text: string): Promise<number[]>
}

/** Monaco refuses until it has set the language up, and tells nobody when that is. */
async function reachWorker(token: CancellationToken): Promise<JsxWorker | undefined> {
  while (!token.isCancellationRequested) {
    const connect = await getTypeScriptWorker().catch(() => undefined)
    if (connect) return (await connect()) as unknown as JsxWorker
    await new Promise((resolve) => setTimeout(resolve, 100))
  }
  return undefined
}

export function colorJsx(): void {
  languages.registerDocumentSemanticTokensProvider('typescript', {
    getLegend: () => ({ tokenTypes: JSX_TOKEN_TYPES, tokenModifiers: [] }),
    releaseDocumentSemanticTokens() {},
    async provideDocumentSemanticTokens(model, _lastResult, token) {
      if (/\.[cm]?ts$/.test(model.uri.path)) return null
      const text = model.getValue()
      const data = await (await reachWorker(token))?.getJsxTokens(text)
      return data && { data: Uint32Array.from(data) }
    },
  })
}
