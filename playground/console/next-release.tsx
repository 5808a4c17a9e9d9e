import { useState } from 'react'
import { NEXT_RELEASE_URL, type ReleaseOutcome, type ReleaseReport } from '../report'
import './next-release.css'

type Answer = ReleaseReport | { error: string }

const SHOWN_LINES = 3

function Outcome({ name, steps }: ReleaseOutcome) {
  const isCarried = steps.every(({ isFine }) => isFine)
  return (
    <section className="panel outcome" aria-label={name}>
      <header>
        <h3>{name}</h3>
        <span className={isCarried ? 'tag good' : 'tag bad'}>
          {isCarried ? 'Carried over' : 'Needs a person'}
        </span>
      </header>
      <dl>
        {steps.map(({ command, isFine, lines }) => (
          <div key={command} className={isFine ? undefined : 'failed'}>
            <dt>{command}</dt>
            <dd>
              {lines.slice(0, SHOWN_LINES).map((line, at) => (
                <p key={at}>{line}</p>
              ))}
              {lines.length > SHOWN_LINES && <p>And {lines.length - SHOWN_LINES} more.</p>}
              {lines.length === 0 && <p>{command === 'upgrade' ? 'nothing to merge' : 'fine'}</p>}
            </dd>
          </div>
        ))}
      </dl>
    </section>
  )
}

export function NextRelease() {
  const [answer, setAnswer] = useState<Answer | 'waiting'>()
  const report = typeof answer === 'object' && 'customers' in answer ? answer : undefined

  function take() {
    setAnswer('waiting')
    fetch(NEXT_RELEASE_URL)
      .then((response) => response.json())
      .then(setAnswer, () => setAnswer({ error: 'There was no answer. Is `npm start` still running?' }))
  }

  return (
    <section id="next-release">
      <div className="intro">
        <h2>The next release</h2>
        <p>
          It renames the product card’s file, edits the lines that Fjord Living forked, and gives the card’s
          text a light background. Night Market’s dark theme names nothing that changed, so only a browser can
          tell.
        </p>
        {report ? (
          <nav aria-label="The next release">
            <a href={report.shopUrl} target="_blank">
              Stock shop ↗
            </a>
            <a href={report.reportUrl} target="_blank">
              Report with screenshots ↗
            </a>
          </nav>
        ) : (
          <button onClick={take} disabled={answer === 'waiting'}>
            {answer === 'waiting' ? 'Building and verifying…' : 'Take the release'}
          </button>
        )}
      </div>
      <div className="pair" aria-live="polite">
        {report?.customers.map((customer) => (
          <Outcome key={customer.name} {...customer} />
        ))}
        {typeof answer === 'object' && 'error' in answer && <p className="failure">{answer.error}</p>}
      </div>
    </section>
  )
}
