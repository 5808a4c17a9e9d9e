import Prism from 'prismjs'
import 'prismjs/components/prism-json'
import 'prismjs/components/prism-jsx'
import 'prismjs/components/prism-typescript'
import 'prismjs/components/prism-tsx'
import { memo, type ReactNode } from 'react'
import './code.css'

// Prism would otherwise rewrite elements that React owns.
Prism.manual = true

function toNodes(stream: Prism.TokenStream, key?: number): ReactNode {
  if (typeof stream === 'string') return stream
  if (Array.isArray(stream)) return stream.map(toNodes)
  return (
    <span key={key} data-token={stream.type}>
      {toNodes(stream.content)}
    </span>
  )
}

interface Props {
  text: string
  /** A file extension. */
  language: string
  label: string
}

export const Code = memo(({ text, language, label }: Props) => {
  const grammar = Prism.languages[language]
  return (
    <pre className="code" tabIndex={0} role="region" aria-label={label}>
      {grammar ? toNodes(Prism.tokenize(text, grammar)) : text}
    </pre>
  )
})
