import type { Report } from '../report'
import { Comparison } from './comparison'
import { LiveShops } from './live-shops'
import { MicroFrontends } from './micro-frontends'
import { NextRelease } from './next-release'

export function Page({ report }: { report: Report }) {
  return (
    <>
      <header className="masthead">
        <p className="brand">
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path fill="#6f7890" d="M2 2h9v9H2zM2 13h9v9H2zM13 13h9v9h-9z" />
            <path fill="#9db1ff" d="m17.5 0 6.5 6-6.5 6-6-6z" />
          </svg>
          unplugin-overrides <span>Playground</span>
        </p>
        <nav aria-label="Sections">
          <a href="#overrides">Overrides</a>
          <a href="#next-release">Next release</a>
          <a href="#micro-frontends">Micro-frontends</a>
          <a href="#output">Build output</a>
          {report.editorUrl && (
            <a href={report.editorUrl} target="_blank">
              Editor ↗
            </a>
          )}
        </nav>
      </header>
      <main>
        <LiveShops builds={report.builds} customers={report.customers} />
        <NextRelease />
        <MicroFrontends demos={report.microFrontends} />
        <Comparison builds={report.builds} />
      </main>
    </>
  )
}
