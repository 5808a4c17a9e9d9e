import type { Models } from '../../monaco/models.js'
import { problemsOf } from '../../state/problems.js'
import type { Workspace } from '../../state/workspace.js'
import { count } from '../parts/count.js'
import { Icon } from '../parts/icon.js'

const SOURCES = { compiler: 'Compiler', page: 'Thrown in the page', types: 'Types' }
const SHOWN = 100

export function ProblemList({ workspace, models }: { workspace: Workspace; models: Models }) {
  const found = problemsOf(workspace)
  // Half-typed syntax gives a run of type errors that say nothing new.
  const unparsed = new Set(
    workspace.diagnostics.value.flatMap(({ code, file }) =>
      code === 'syntax' || code === 'conflict' ? file : [],
    ),
  )
  const problems = [...found, ...models.typeProblems.value.filter(({ file }) => !unparsed.has(file!))]

  return (
    <section class="problems" aria-label="Problems">
      <h2 aria-live="polite">
        <Icon
          name={
            problems.some(({ severity }) => severity === 'error')
              ? 'error'
              : problems.length
                ? 'warning'
                : 'good'
          }
        />
        {problems.length ? count(problems.length, 'problem') : 'No problems'}
      </h2>
      <ul class="scroll">
        {problems.slice(0, SHOWN).map(({ severity, source, message, file, line, column }, index) => (
          <li key={index}>
            <button
              type="button"
              class="row"
              onClick={() => file && (workspace.selection.value = { path: file, line, column })}
            >
              <Icon name={severity} />
              <span>
                <span class="message">{message}</span>
                <span class="hint">
                  {file && `${file}:${line}:${column} · `}
                  {SOURCES[source]}
                </span>
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  )
}
