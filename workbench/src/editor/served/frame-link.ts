import { signal } from '@preact/signals'
import type { PreviewHello, PreviewReply, PreviewRequest } from '../../../../src/runtime/preview-protocol.js'
import type { PageDocument, PageLink } from '../preview/page-link.js'

/** A page may call `allowPreview` a little after it has loaded. */
const PATIENCE_MS = 2000

/** Reaches a page in a frame, through the port that its `allowPreview` hands over. */
export class FrameLink implements PageLink {
  readonly document = signal<PageDocument | undefined>(undefined)
  readonly address = signal<string | undefined>(undefined)
  /** Goes up for each load that is asked for. */
  readonly loads = signal(0)
  readonly fault = signal<{ kind: 'silent' | 'refused' } | { kind: 'elsewhere'; origin: string } | undefined>(
    undefined,
  )
  frame: HTMLIFrameElement | null = null

  private readonly listeners = new AbortController()
  private port: MessagePort | undefined
  private startup = 'undefined'
  private timer: ReturnType<typeof setTimeout> | undefined

  constructor() {
    addEventListener('message', (event) => this.receive(event), { signal: this.listeners.signal })
  }

  async setStartup(expression: string): Promise<void> {
    this.startup = expression
  }

  open(address: string): void {
    this.disconnect()
    this.address.value = address
    this.loads.value++
  }

  reload(): void {
    // The page knows where it has navigated to since.
    const reloading = this.document.peek()?.evaluate('location.reload()')
    if (!reloading && this.address.peek()) this.open(this.address.peek()!)
  }

  loaded(): void {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.port || (this.fault.value ??= { kind: 'silent' }), PATIENCE_MS)
  }

  close(): void {
    this.listeners.abort()
    this.disconnect()
  }

  private disconnect(): void {
    clearTimeout(this.timer)
    this.port?.close()
    this.port = this.document.value = this.fault.value = undefined
  }

  private receive({ source, origin, data, ports: [port] }: MessageEvent<PreviewHello | undefined>): void {
    if (
      !port ||
      data?.type !== 'unplugin-overrides:preview' ||
      !this.frame ||
      source !== this.frame.contentWindow
    )
      return
    this.disconnect()
    // A link or a redirect must not carry the draft to a site that nobody chose.
    if (origin === new URL(this.address.peek()!).origin) void this.connect(port)
    else {
      port.postMessage({ type: 'start' } satisfies PreviewRequest)
      this.fault.value = { kind: 'elsewhere', origin }
    }
  }

  private async connect(port: MessagePort): Promise<void> {
    const send = (request: PreviewRequest): void => port.postMessage(request)
    const waiting = new Map<number, (value: unknown) => void>()
    let count = 0
    this.port = port
    port.onmessage = ({ data }: MessageEvent<PreviewReply | undefined>) => {
      if (data?.type === 'gone') return this.disconnect()
      if (data?.type === 'refused') this.fault.value = { kind: 'refused' }
      waiting.get(data?.id ?? 0)?.(data?.type === 'value' ? data.value : undefined)
      waiting.delete(data?.id ?? 0)
    }
    const evaluate = (expression: string) =>
      new Promise((resolve) => {
        waiting.set(++count, resolve)
        send({ type: 'evaluate', id: count, expression })
      })

    await evaluate(this.startup)
    send({ type: 'start' })
    if (this.port === port && !this.fault.peek()) this.document.value = { evaluate }
  }
}
