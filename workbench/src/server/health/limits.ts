const MINUTE = 60_000
const DAY = 24 * 60 * MINUTE

/** Anyone can send a report, so everything about them has a bound. docs/workbench-health.md states these. */
export const HEALTH = {
  bodyBytes: 4096,
  messageLength: 300,
  frames: 5,
  /** What sampling aims at, for each tenant on each instance. */
  sampledPerMinute: 60,
  /** Below that aim, so that no one sender can talk the sample down to nothing. */
  trafficPerAddressPerMinute: 30,
  perAddressPerMinute: 240,
  perTenantPerMinute: 600,
  /** Of one revision on one release. An error that makes up more than one in this many is sure to be among them. */
  trackedErrors: 200,
  /** Of one revision. The rest are counted together. */
  shownErrors: 20,
  /** Fewer reported loads in the time that they are kept are a stray tab or a prank, and keep no release from a prune. */
  reportsOfReleaseInUse: 10,
  /** In memory, between two flushes. */
  pendingVersions: 10_000,
  pendingVersionsPerTenant: 16,
  flushMs: 1000,
  periodMs: 5 * MINUTE,
  /** How long after a version's end its pages, which may still be open, are listened to. */
  lateMs: DAY,
  keptMs: 7 * DAY,
}
