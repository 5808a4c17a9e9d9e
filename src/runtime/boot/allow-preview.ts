import { nonceOfApp } from './app-runtime.js'
import { trusted } from './load-overrides.js'
import type { PreviewHello, PreviewReply, PreviewRequest } from '../preview-protocol.js'

export interface PreviewOptions {
  /** The page's CSP nonce, by default the app's `__webpack_nonce__`. Without one, a CSP must allow `blob:` scripts. */
  nonce?: string
  /** Milliseconds to wait for the editor. Default: 3000. */
  timeout?: number
}

function evaluate(expression: string, nonce: string | undefined): Promise<unknown> {
  const source = `document.currentScript.value = ${expression}`
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript;charset=utf-8' }))
  const script: HTMLScriptElement & { value?: unknown } = document.createElement('script')
  return new Promise((resolve, reject) => {
    if (nonce) script.nonce = nonce
    script.async = false
    script.src = trusted(url) as string
    script.onload = () => resolve(script.value)
    script.onerror = reject
    document.head.appendChild(script)
  }).finally(() => {
    script.remove()
    URL.revokeObjectURL(url)
  })
}

/**
 * Lets the editor of one workbench run drafts in this page, while that editor shows the page in its frame.
 * Await it before the app starts, so that a reload keeps the draft. It never rejects.
 *
 * @returns Whether the page is being previewed. Outside that workbench's frame it is `false`, at once.
 */
export function allowPreview(workbench: string | URL, options: PreviewOptions = {}): Promise<boolean> {
  const { nonce = nonceOfApp(), timeout = 3000 } = options
  return new Promise<boolean>((resolve) => {
    if (typeof window === 'undefined' || window.parent === window) return resolve(false)
    const { origin } = new URL(workbench)
    const framer = location.ancestorOrigins?.[0]
    // Not every browser tells. This only saves the wait: the target origin below is what keeps others out.
    if (framer && framer !== 'null' && framer !== origin) return resolve(false)

    // The page listens on no channel but this one, whose other end only the workbench's origin can receive.
    const { port1: port, port2 } = new MessageChannel()
    const reply = (message: PreviewReply): void => port.postMessage(message)
    port.onmessage = ({ data }: MessageEvent<PreviewRequest>) => {
      if (data.type === 'start') resolve(true)
      if (data.type !== 'evaluate') return
      evaluate(data.expression, nonce).then(
        (value) => reply({ type: 'value', id: data.id, value }),
        () => reply({ type: 'refused', id: data.id }),
      )
    }
    addEventListener('pagehide', ({ persisted }) => persisted || reply({ type: 'gone' }))
    const hello: PreviewHello = { type: 'unplugin-overrides:preview', format: 1 }
    window.parent.postMessage(hello, origin, [port2])
    setTimeout(resolve, Math.min(timeout, 2 ** 31 - 1), false)
  }).catch((cause: unknown) => {
    console.error(`allowPreview needs the workbench's full URL, and got "${workbench}".`, cause)
    return false
  })
}
