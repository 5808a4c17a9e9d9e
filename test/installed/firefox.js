import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, join } from 'node:path'
import { text } from 'node:stream/consumers'
import sirv from 'sirv'
import { scratchFolder, writeFiles } from '../support/project.js'

export const firefox =
  process.env.FIREFOX_PATH ??
  ['firefox-esr', 'firefox']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync)

/** Loopback bypasses a proxy. Everything else goes to the test's own server, which has none of it. */
const offline = (port) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'browser.aboutwelcome.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.region.update.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'toolkit.telemetry.enabled': false,
})

/** Opens a folder's index.html, and gives the JSON that the page posts. `headers` go with each file. */
export async function runInFirefox(folder, headers) {
  const files = sirv(folder, { dev: true })
  const server = createServer(async (request, response) => {
    if (!request.url.startsWith('/')) return response.writeHead(403).end()
    if (request.method !== 'POST')
      return files(request, response.setHeaders(new Map(Object.entries(headers))))
    server.emit('posted', JSON.parse(await text(request)))
    response.end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  const preferences = Object.entries(offline(port)).map(
    (pair) => `user_pref(${pair.map((part) => JSON.stringify(part))});\n`,
  )
  const profile = writeFiles(scratchFolder(), { 'user.js': preferences.join('') })
  const browser = spawn(
    firefox,
    ['--headless', '--no-remote', '--profile', profile, `http://127.0.0.1:${port}/`],
    {
      env: { ...process.env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: '1' },
      stdio: 'ignore',
      timeout: 150_000,
    },
  )
  const exit = once(browser, 'exit')
  try {
    const ended = exit.then(() => Promise.reject(Error('Firefox ended before the page posted its results.')))
    return (await Promise.race([once(server, 'posted'), ended]))[0]
  } finally {
    browser.kill()
    await exit
    server.close().closeAllConnections()
  }
}
