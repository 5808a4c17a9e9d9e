const MB = 1024 * 1024

/** docs/workbench-api.md states these. */
export const LIMITS = {
  fileBytes: 2 * MB,
  folderBytes: 8 * MB,
  folderFiles: 2000,
  /** Bodies that carry no files. It has room for a list of `jobTenants` IDs. */
  bodyBytes: 1 * MB,
  /** JSON can double the size of a folder, and a migration sends two for a tenant. */
  saveBodyBytes: 17 * MB,
  changesBodyBytes: 34 * MB,
  releaseBodyBytes: 64 * MB,
  messageLength: 2000,
  nameLength: 200,
  /** Of one tenant's verification. */
  findings: 100,
  jobTenants: 10_000,
  pageItems: 1000,
  /** Drafts that wait to be compiled for editors' previews. */
  waitingTrials: 32,
  linkDays: 30,
  linkRequestsPerMinute: 60,
  failedLoginsPerMinute: 60,
}

export const megabytes = (bytes: number) =>
  bytes < MB / 10 ? `${bytes} bytes` : `${Number((bytes / MB).toFixed(1))} MB`
