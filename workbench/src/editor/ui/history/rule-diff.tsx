import type { RuleChange } from '../../diff/css-diff.js'
import { Empty } from '../parts/states.js'

export function RuleDiff({ rules }: { rules: RuleChange[] }) {
  if (!rules.length) {
    return (
      <Empty icon="good" title="No rule has changed">
        <p>Formatting and comments do not count.</p>
      </Empty>
    )
  }
  return (
    <ul class="rule-diff scroll" aria-label="Changed rules" tabIndex={0}>
      {rules.map(({ path, change, declarations }, index) => (
        <li key={index}>
          <h3>
            <code>{path.join('  ›  ')}</code>
            <span class={`badge ${change}`}>{change}</span>
          </h3>
          {declarations.map(({ property, before, after }) => (
            <>
              {before !== undefined && <del class="line">{`${property}: ${before};`}</del>}
              {after !== undefined && <ins class="line">{`${property}: ${after};`}</ins>}
            </>
          ))}
        </li>
      ))}
    </ul>
  )
}
