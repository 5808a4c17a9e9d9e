import { useState } from 'react'
import type { CustomerReport } from '../report'
import { Choice } from './choice'
import { Code } from './code'
import { kilobytes } from './format-size'

export function SourceView({ customer }: { customer: CustomerReport }) {
  const { id, files, mainFile, scriptUrl, size } = customer
  const names = Object.keys(files).filter((name) => !name.startsWith('.'))
  const [file, setFile] = useState(names.includes(mainFile) ? mainFile : (names[0] ?? ''))
  return (
    <section className="source" aria-label="Override source">
      <header>
        <h3>customers/{id}/</h3>
        <p>
          compiles to <a href={scriptUrl}>one script</a> for every build, {kilobytes(size.gzip)} gzipped
        </p>
      </header>
      <Choice className="files" label="File" options={names} value={file} onChange={setFile} />
      <Code key={file} text={files[file] ?? ''} language={file.replace(/.*\./, '')} label={file} />
    </section>
  )
}
