/** One HTML page for a reviewer. It has no script, and needs no other file. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { groupBy } from '../common/group-by.js'
import { worst } from '../forks/check.js'
import type { Box, Finding, TenantResult, VerifyResult, View } from './types.js'
import { VIEWPORT } from './visit.js'

/** HTML that is safe as it is. Any other value that `html` is given becomes text. */
class Markup {
  readonly code: string

  constructor(code: string) {
    this.code = code
  }
}

type Content = Markup | string | number | false | undefined | Content[]

function codeOf(content: Content): string {
  if (content instanceof Markup) return content.code
  if (Array.isArray(content)) return content.map(codeOf).join('')
  return content === false || content === undefined
    ? ''
    : String(content).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)
}

const html = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.reduce((code, part, at) => code + codeOf(values[at - 1]) + part))

const STYLES = new Markup(`
  :root { color-scheme: light dark; --fine: #15803d; --stale: #b45309; --broken: #dc2626; --line: #8884; }
  body { font: 15px/1.5 system-ui, sans-serif; max-width: 1400px; margin: 0 auto; padding: 24px; }
  h1 { font-size: 22px; margin: 0 0 4px; }
  h3 { font-size: 15px; margin: 20px 0 8px; }
  details { border: 1px solid var(--line); border-radius: 8px; margin: 12px 0; padding: 0 16px; }
  details[open] { padding-bottom: 16px; }
  summary { cursor: pointer; padding: 12px 0; }
  ul { list-style: none; margin: 0 0 12px; padding: 0; }
  li { display: flex; gap: 8px; align-items: baseline; margin: 6px 0; }
  li p { margin: 0; white-space: pre-line; overflow-wrap: anywhere; }
  .fine { --colour: var(--fine); } .stale { --colour: var(--stale); } .broken { --colour: var(--broken); }
  .tag { background: var(--colour); color: white; border-radius: 4px; padding: 1px 8px; font-size: 13px; white-space: nowrap; }
  .quiet, figcaption { opacity: 0.75; }
  .pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(320px, 1fr)); gap: 16px; align-items: start; }
  figure { margin: 0; }
  .shot { position: relative; overflow: hidden; outline: 1px solid var(--line); container-type: inline-size; }
  .shot img { display: block; width: 100%; }
  .mark { position: absolute; outline: 2px solid var(--colour); outline-offset: 1px; }
  .mark b { position: absolute; bottom: 100%; left: -3px; padding: 0 5px; background: var(--colour); color: white; font-size: 12px; }
  .effect { --colour: #2563eb; outline: 1px dashed var(--colour); }
`)

/** A screenshot is shown as wide as its frame, so places are given in hundredths of that width. */
function mark(box: Box, kind: string, numbers?: string): Markup {
  const [left, top, width, height] = box.map((length) => `${((100 * length) / VIEWPORT.width).toFixed(2)}cqw`)
  return html`<span
    class="mark ${kind}"
    style="left: ${left}; top: ${top}; width: ${width}; height: ${height}"
    >${numbers && html`<b>${numbers}</b>`}</span
  >`
}

const listOf = (findings: Finding[], isNumbered: boolean): Content =>
  findings.length > 0 &&
  html`<ul>
    ${findings.map(
      ({ kind, status, message }, at) =>
        html`<li>
          <span class="tag ${status}">${isNumbered && `${at + 1} `}${status === 'fine' ? 'note' : kind}</span>
          <p>${message}</p>
        </li>`,
    )}
  </ul>`

function figureOf(view: View, side: 'before' | 'after', findings: Finding[]): Content {
  const picture = view[side]
  const placed = findings.flatMap(({ [side]: box, status }, at) =>
    box ? { box, status, number: at + 1 } : [],
  )
  const marks = [...groupBy(placed, ({ box }) => String(box)).values()].map((here) =>
    mark(here[0]!.box, worst(here.map(({ status }) => status)), here.map(({ number }) => number).join(', ')),
  )
  const effects = side === 'after' && view.changed.map((box) => mark(box, 'effect'))
  return (
    picture &&
    html`<figure>
      <figcaption>${picture.label}</figcaption>
      <div class="shot">
        <img src="${picture.image}" alt="${view.page}: ${picture.label}" />${effects}${marks}
      </div>
    </figure>`
  )
}

function sectionOf({ name, status, findings, views, compared }: TenantResult): Markup {
  const isShown = (finding: Finding): boolean => views.some(({ page }) => page === finding.page)
  const open = findings.filter((finding) => finding.status !== 'fine').length
  const pages = views.map((view) => {
    const own = findings.filter(({ page }) => page === view.page)
    return html`<h3>${view.page}</h3>
      ${listOf(own, true)}
      <div class="pair">${figureOf(view, 'before', own)}${figureOf(view, 'after', own)}</div>`
  })
  const note = open ? `${open} to look at` : compared ? 'the same effect as before' : 'nothing found'
  return html`<details ${status !== 'fine' && 'open'}>
    <summary>
      <span class="tag ${status}">${status}</span> <strong>${name}</strong> <span class="quiet">${note}</span>
    </summary>
    ${listOf(
      findings.filter((finding) => !isShown(finding)),
      false,
    )}${pages}
  </details>`
}

function pageOf({ release, previousRelease, totals, tenants }: VerifyResult): Markup {
  const order = ['broken', 'stale', 'fine']
  const sorted = tenants.toSorted((a, b) => order.indexOf(a.status) - order.indexOf(b.status))
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta
        http-equiv="Content-Security-Policy"
        content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
      />
      <meta name="viewport" content="width=device-width" />
      <title>Overrides on release ${release}</title>
      <style>
        ${STYLES}
      </style>
      <h1>Overrides on release ${release}</h1>
      <p class="quiet">
        ${totals.broken} broken, ${totals.stale} stale, ${totals.fine}
        fine${previousRelease && `, compared with release ${previousRelease}`}. A dashed line shows what a
        tenant changes, and a numbered frame shows a finding.
      </p>
      ${sorted.map(sectionOf)}
    </html>`
}

/** Writes `index.html` in a folder, and gives its path. */
export function writeReport(result: VerifyResult, directory: string): string {
  const path = join(directory, 'index.html')
  mkdirSync(directory, { recursive: true })
  writeFileSync(path, pageOf(result).code)
  return path
}
