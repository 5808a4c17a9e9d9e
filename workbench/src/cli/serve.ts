import { type Command, InvalidArgumentError, Option } from 'commander'
import { DEFAULTS, type Settings } from '../server/options.js'
import { databaseOption, wholeNumber } from './options.js'
import { print } from './terminal.js'

async function serve(options: Settings): Promise<void> {
  // Loaded here, so that the other commands start quickly.
  const { startWorkbench } = await import('../server/start.js')
  const { describeDatabase } = await import('../server/database/open.js')
  const workbench = await startWorkbench({ ...options, log: (line) => process.stderr.write(line) })
  // A second signal has its usual effect, and ends the process at once.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void workbench.close())

  if (workbench.firstToken)
    print(`Your admin token, shown only this once:\n\n  export WORKBENCH_TOKEN=${workbench.firstToken}\n`)
  print(`The editor is at ${workbench.url}/editor/`)
  print(`Listening on ${workbench.url} with ${describeDatabase(options.database)}`)
}

const setting = (flags: string, description: string, variable: string) =>
  new Option(flags, description).env(`WORKBENCH_${variable}`)

function pageAddress(text: string): string {
  if (/^https?:\/\//.test(text) && URL.canParse(text.replaceAll('{tenant}', 'acme'))) return text
  throw new InvalidArgumentError('Give a full address, such as https://{tenant}.example.com/.')
}

/** Commander would take a plain flag's variable for a yes, whatever it says. */
function yesOrNo(text: string): boolean {
  if (/^(?:true|1|on|yes|false|0|off|no|)$/i.test(text)) return /^(?:true|1|on|yes)$/i.test(text)
  throw new InvalidArgumentError('Give true or false.')
}

export function addServe(program: Command): void {
  const options = [
    databaseOption(),
    setting(
      '--database-timeout <seconds>',
      'how long to wait for an answer from the database',
      'DATABASE_TIMEOUT',
    )
      .argParser(wholeNumber(1, 3600))
      .default(DEFAULTS.databaseTimeout),
    setting('--host <address>', 'the address to listen on', 'HOST').default(DEFAULTS.host),
    setting('--port <number>', '0 takes a free port', 'PORT')
      .argParser(wholeNumber(0, 65535))
      .default(DEFAULTS.port),
    setting('--cdn-max-age <seconds>', 'how long a CDN may serve a script without asking', 'CDN_MAX_AGE')
      .argParser(wholeNumber(0))
      .default(DEFAULTS.cdnMaxAge),
    setting('--rate-limit <requests>', 'requests a minute for each token', 'RATE_LIMIT')
      .argParser(wholeNumber(1))
      .default(DEFAULTS.rateLimit),
    setting('--compile-timeout <seconds>', "the limit on compiling one tenant's sources", 'COMPILE_TIMEOUT')
      .argParser(wholeNumber(1, 3600))
      .default(DEFAULTS.compileTimeout),
    setting(
      '--project <folder>',
      "a checkout of the app, to compile with the app's own toolchain",
      'PROJECT',
    ),
    setting('--config <file>', "the project's bundler config, if it has none of the usual names", 'CONFIG'),
    setting(
      '--project-timeout <seconds>',
      "the limit on the toolchain's time for one tenant",
      'PROJECT_TIMEOUT',
    )
      .argParser(wholeNumber(1, 3600))
      .default(DEFAULTS.projectTimeout),
    setting('--project-memory <megabytes>', "the limit on the toolchain's memory", 'PROJECT_MEMORY')
      .argParser(wholeNumber(128))
      .default(DEFAULTS.projectMemory),
    setting('--trust-proxy <addresses>', 'proxies whose X-Forwarded-For is believed', 'TRUST_PROXY'),
    setting(
      '--preview-url <url>',
      'the page that the editor previews; {tenant} is the ID',
      'PREVIEW_URL',
    ).argParser(pageAddress),
    setting(
      '--auto-halt [on]',
      'let a rollout halt itself when it fails more than the stable version',
      'AUTO_HALT',
    )
      .argParser(yesOrNo)
      .preset('true'),
    setting('--webhook-url <url>', 'gets a signed POST when a tenant starts failing', 'WEBHOOK_URL'),
    setting('--webhook-secret <key>', 'signs it; prefer the variable', 'WEBHOOK_SECRET'),
    setting('--log-level <level>', 'of the JSON log on stderr', 'LOG_LEVEL')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .default(DEFAULTS.logLevel),
  ]
  const command = program.command('serve').description('start the server').action(serve)
  for (const option of options) command.addOption(option)
}
