import type { Command } from 'commander'
import { type Failure, everyItem } from '../client.js'
import { percent } from '../percent.js'
import { type Remote, connect, jsonOption, remoteCommand, wholeNumber } from './options.js'
import { collect, count, describeProblem, indent, print, printJson, warn } from './terminal.js'

export const describeFailure = ({ revision, errorRate, since, message }: Failure): string =>
  `Revision ${revision} fails on ${percent(errorRate)} of loads, since ${since}${message ? `: ${message}` : '.'}`

async function fleetHealth(options: Remote): Promise<void> {
  const failures = await collect(everyItem(connect(options).failing))
  if (failures.length) process.exitCode = 1
  if (options.json) return printJson(failures)
  for (const failure of failures)
    print(`${failure.tenant}: failing on release ${failure.release}\n${indent(describeFailure(failure))}`)
  print(`${count(new Set(failures.map(({ tenant }) => tenant)).size, 'tenant')} failing.`)
}

async function tenantHealth(id: string, options: Remote & { hours?: number }): Promise<void> {
  const client = connect(options)
  const health = await client.health(id, { hours: options.hours })
  if (health.failing) process.exitCode = 1
  for (const warning of (await client.standing(id)).rolloutWarnings)
    warn(`Warning about the rollout: ${warning}`)
  if (options.json) return printJson(health)
  if (!health.publications.length)
    print(`No page has reported since ${health.from}. Pages need \`report: true\`.`)
  for (const { revision, state, failing, loads, errorRate, errors } of health.publications) {
    const name = revision ? `Revision ${revision}` : 'The stock app'
    print(
      `${name} (${state}${failing ? ', failing' : ''}): ${count(loads, 'load')}, ${percent(errorRate)} with errors`,
    )
    for (const error of errors) print(indent(`${error.count}x ${describeProblem(error)}`))
  }
}

export function addHealthCommand(program: Command): void {
  remoteCommand(
    program,
    'health [tenant]',
    "what fails for visitors, or one tenant's loads and errors; exits with 1 if any fails",
  )
    .option('--hours <number>', "how far back to look at one tenant's; 24 by default", wholeNumber(1, 168))
    .addOption(jsonOption())
    .action((id: string | undefined, options: Remote) =>
      id ? tenantHealth(id, options) : fleetHealth(options),
    )
}
