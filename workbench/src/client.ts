/** A typed client of the HTTP API. It needs only `fetch`, so it runs in Node, pages and extensions. */
import type * as Api from './api-types.js'

export type * from './api-types.js'

/** `status` is 0 where the server could not be reached. */
export class WorkbenchError extends Error {
  override readonly name = 'WorkbenchError'
  readonly status: number
  readonly code: Api.ErrorCode
  readonly problems: Api.Problem[] | undefined
  readonly conflict: Api.SaveConflict | undefined
  readonly changed: Api.Changed[] | undefined

  constructor(status: number, error: Api.ErrorBody['error'], options?: ErrorOptions) {
    super(error.message, options)
    this.status = status
    this.code = error.code
    this.problems = error.problems
    this.conflict = error.conflict
    this.changed = error.changed
  }
}

export interface ClientOptions {
  url: string
  token: string
  /** Called when the rate limit is reached. With it the client waits and tries again; without, it throws. */
  onRateLimit?: (seconds: number) => void
}

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))

function search(query: object = {}): string {
  const entries = Object.entries(query).filter(([, value]) => value !== undefined)
  return entries.length ? `?${new URLSearchParams(entries.map(([key, value]) => [key, String(value)]))}` : ''
}

const tenant = (id: string) => `tenants/${encodeURIComponent(id)}`
const release = (id: string) => `releases/${encodeURIComponent(id)}`

function createCalls({ url, token, onRateLimit }: ClientOptions, seen?: Api.Seen) {
  const root = url.replace(/\/*$/, '/')

  async function call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    const headers = new Headers({ authorization: `Bearer ${token}` })
    if (body) headers.set('content-type', 'application/json')
    if (seen && method !== 'GET') headers.set('workbench-seen', JSON.stringify(seen))
    let response: Response
    let text: string
    try {
      response = await fetch(`${root}api/${path}`, { method, headers, body: body && JSON.stringify(body) })
      text = await response.text()
    } catch (cause) {
      const message = `The workbench at ${url} did not answer. Check the address, and that it is running.`
      throw new WorkbenchError(0, { code: 'unavailable', message }, { cause })
    }
    if (response.status === 429 && onRateLimit) {
      const seconds = Number(response.headers.get('retry-after')) || 1
      onRateLimit(seconds)
      await pause(seconds * 1000)
      return call(method, path, body)
    }
    let answer: unknown
    try {
      answer = JSON.parse(text)
    } catch {
      // A proxy's error page, or another program's port: reported below.
    }
    if (response.ok && answer) return answer as Answer
    const error = (answer as Partial<Api.ErrorBody> | undefined)?.error
    if (error?.code) throw new WorkbenchError(response.status, error)
    const message = `${url} answered ${response.status}, and not as a workbench does. Check the address and any proxy before it.`
    throw new WorkbenchError(response.status, { code: 'unavailable', message })
  }

  const get = <Answer>(path: string, query?: object) => call<Answer>('GET', path + search(query))

  return {
    me: () => get<Api.Me>('me'),
    /** The switch for everyone. */
    setEnabled: (enabled: boolean) => call<{ enabled: boolean }>('PUT', 'switch', { enabled }),

    tokens: (query?: Api.PageQuery) => get<Api.Page<Api.Token>>('tokens', query),
    createToken: (options: Api.TokenRequest) => call<Api.NewToken>('POST', 'tokens', options),
    revokeToken: (id: string) => call<Api.Token>('DELETE', `tokens/${encodeURIComponent(id)}`),

    /** Newest first. */
    releases: (query?: Api.PageQuery) => get<Api.Page<Api.Release>>('releases', query),
    release: (id: string) => get<Api.Release>(release(id)),
    manifest: (id: string) => get<Api.Manifest>(`${release(id)}/manifest`),
    /** Empty where none were uploaded. */
    types: (id: string) => get<Api.Files>(`${release(id)}/types`),
    report: (id: string, query?: Api.PageQuery & { status?: Api.ReportFilter }) =>
      get<Api.Report>(`${release(id)}/report`, query),
    /** Each result takes the place of its tenant's last one on that release. */
    addVerifications: (id: string, results: Api.VerifyResult[]) =>
      call<{ stored: number }>('POST', `${release(id)}/verifications`, { results }),
    /** The release exists once the job is done. */
    uploadRelease: (upload: Api.ReleaseUpload) => call<Api.Job>('POST', 'releases', upload),
    pruneReleases: (prune: Api.Prune) => call<Api.Pruned>('POST', 'releases/prune', prune),

    /** A tenant's token lists that tenant alone. */
    tenants: (query?: Api.TenantQuery) => get<Api.Page<Api.ListedTenant>>('tenants', query),
    tenant: (id: string) => get<Api.Tenant>(tenant(id)),
    createTenant: (options: { id: string; name?: string }) => call<Api.Tenant>('POST', 'tenants', options),
    updateTenant: (id: string, changes: { name?: string; enabled?: boolean }) =>
      call<Api.Tenant>('PATCH', tenant(id), changes),
    /** Erases its sources, history, scripts and tokens. It cannot be undone. */
    deleteTenant: (id: string) => call<Api.Tenant>('DELETE', tenant(id)),

    /** The draft and the published sources, checked against a release: the last uploaded by default. */
    state: (id: string, query?: { release?: string; check?: boolean }) =>
      get<Api.TenantState>(`${tenant(id)}/state`, query),
    /** The same without the files, which is cheap to ask for again and again. */
    standing: (id: string) => get<Api.Standing>(`${tenant(id)}/standing`),
    /** Files that equal the draft's make no revision and no conflict, so it is safe to send a save twice. */
    save: (id: string, save: Api.Save) => call<Api.Tenant>('PUT', `${tenant(id)}/draft`, save),
    /** Compiles a folder, and stores nothing. While it waits its turn, a later call makes it a conflict. */
    compile: (id: string, trial: Api.Trial) => call<Api.TrialResult>('POST', `${tenant(id)}/compile`, trial),
    publish: (id: string, publish: Api.Publish) =>
      call<Api.Published>('POST', `${tenant(id)}/publish`, publish),
    /** Makes the published sources the draft, as a new revision. */
    discard: (id: string, options: { base: number }) =>
      call<Api.Tenant>('POST', `${tenant(id)}/discard`, options),
    /** Makes an earlier revision's files the draft, as a new revision. */
    restore: (id: string, options: { base: number; revision: number }) =>
      call<Api.Tenant>('POST', `${tenant(id)}/restore`, options),
    /** Newest first. */
    revisions: (id: string, query?: Api.PageQuery) =>
      get<Api.Page<Api.Revision>>(`${tenant(id)}/revisions`, query),
    revision: (id: string, revision: number) => get<Api.RevisionFiles>(`${tenant(id)}/revisions/${revision}`),
    /** Newest first. */
    publications: (id: string, query?: Api.PageQuery) =>
      get<Api.Page<Api.Publication>>(`${tenant(id)}/publications`, query),
    /** Newest first. */
    rollouts: (id: string, query?: Api.PageQuery) =>
      get<Api.Page<Api.Rollout>>(`${tenant(id)}/rollouts`, query),
    abortRollout: (id: string) => call<Api.Rollout>('DELETE', `${tenant(id)}/rollout`),

    /** Newest first. */
    reviews: (id: string, query?: Api.PageQuery) => get<Api.Page<Api.Review>>(`${tenant(id)}/reviews`, query),
    askForReview: (id: string, request: Api.ReviewRequest) =>
      call<Api.Review>('POST', `${tenant(id)}/reviews`, request),
    /** A publisher declines it, and an editor withdraws it. To accept it, publish its revision. */
    closeReview: (id: string, review: number, options: { reply?: string } = {}) =>
      call<Api.Review>('POST', `${tenant(id)}/reviews/${review}/close`, options),

    /** Newest first. */
    links: (id: string, query?: Api.PageQuery) => get<Api.Page<Api.Link>>(`${tenant(id)}/links`, query),
    createLink: (id: string, request: Api.LinkRequest) =>
      call<Api.NewLink>('POST', `${tenant(id)}/links`, request),
    revokeLink: (id: string, link: string) =>
      call<Api.Link>('DELETE', `${tenant(id)}/links/${encodeURIComponent(link)}`),
    /** Browsers send no fragment to any server, so the secret reaches no log. */
    linkUrl: ({ secret }: Api.NewLink) => `${root}editor/shared.html#${secret}`,

    /** The last 24 hours by default. */
    health: (id: string, query?: { hours?: number }) => get<Api.Health>(`${tenant(id)}/health`, query),
    /** What is failing for visitors now, on any release. */
    failing: (query?: Api.PageQuery) => get<Api.Page<Api.Failure>>('failing', query),

    /** Every tenant's files, for a migration. */
    sources: (query?: Api.PageQuery) => get<Api.Page<Api.TenantSources>>('sources', query),

    /** Newest first. */
    jobs: (query?: Api.PageQuery) => get<Api.Page<Api.Job>>('jobs', query),
    job: (id: number) => get<Api.Job>(`jobs/${id}`),
    jobItems: (id: number, query?: Api.PageQuery & { outcome?: Api.Outcome }) =>
      get<Api.Page<Api.JobItem>>(`jobs/${id}/items`, query),
    createJob: (request: Api.JobRequest) => call<Api.Job>('POST', 'jobs', request),
    addChanges: (id: number, changes: Api.MigrationChange[]) =>
      call<Api.Job>('POST', `jobs/${id}/changes`, { changes }),
    startJob: (id: number) => call<Api.Job>('POST', `jobs/${id}/start`, {}),

    /** Resolves when the job is done or has failed. */
    async waitForJob(job: Api.Job, onProgress?: (job: Api.Job) => void): Promise<Api.Job> {
      for (let delay = 10; job.status === 'running'; delay = Math.min(delay * 1.3, 250)) {
        onProgress?.(job)
        await pause(delay)
        job = await get<Api.Job>(`jobs/${job.id}`)
      }
      return job
    },

    /** What a storefront loads. */
    scriptUrl: (id: string, releaseId: string) =>
      `${root}scripts/${encodeURIComponent(id)}/${encodeURIComponent(releaseId)}.js`,
  }
}

export const createClient = (options: ClientOptions) => ({
  ...createCalls(options),
  /** The same calls, which are refused if what the person saw has changed: `client.seeing(seen).publish(…)`. */
  seeing: (seen: Api.Seen) => createCalls(options, seen),
})

/** All that a tenant's state shows, for `seeing`. */
export function seenIn({
  tenant: { draft, published },
  review,
  rollout,
  ...rest
}: Api.Standing): Omit<Required<Api.Seen>, 'dryRun'> {
  const running = rollout?.status === 'running' ? rollout : null
  return {
    draft,
    published,
    review: review?.status === 'open' ? review.id : null,
    rollout: running && { started: running.started, revision: running.revision, percent: running.percent },
    release: rest.release,
  }
}

export type Client = ReturnType<typeof createClient>

/** Every item of a paged list: `everyItem((page) => client.tenants(page))`. */
export async function* everyItem<Item>(
  load: (query: Api.PageQuery) => Promise<Api.Page<Item>>,
): AsyncGenerator<Item> {
  let after: string | undefined
  do {
    const page = await load({ after, limit: 1000 })
    yield* page.items
    after = page.next ?? undefined
  } while (after !== undefined)
}
