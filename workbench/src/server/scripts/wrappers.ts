/** What the workbench writes around a compiled script. It talks to `loadOverrides` through `ScriptLoad`. */

const LOAD = `(typeof document !== 'undefined' && document.currentScript && document.currentScript.overridesLoad || {})`

/** A page cannot read a script's headers, so the script itself says which revision its reports are about. */
export const withRevision = (script: string, revision: number): string =>
  `${script};${LOAD}.revision = ${revision};\n`

/**
 * FNV-1a, and then MurmurHash3's last step, so that keys such as "user-1" and "user-2" land far apart.
 * Changing it would move visitors between the versions of a running rollout.
 */
const BUCKET_OF = `function (key) {
  for (var hash = 0x811c9dc5, at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ hash >>> 16, 0x85ebca6b);
  hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
  return ((hash ^ hash >>> 16) >>> 0) % 100;
}`

export interface Side {
  /** 0 is the stock app. */
  revision: number
  script: string
}

/**
 * One script for every visitor, which chooses its side in the page. So a CDN has one thing to cache, and the
 * visitor's key never leaves the browser. With `salt`, each rollout starts with other visitors.
 */
export function rolloutScript(stable: Side, candidate: Side, percent: number, salt: number): string {
  let text = `;(function (load, bucketOf) {
  var chosen = typeof load.visitor === 'string' && bucketOf('${salt} ' + load.visitor) < ${percent};
  load.revision = chosen ? ${candidate.revision} : ${stable.revision};
  return chosen;
})(${LOAD}, ${BUCKET_OF}) ? `
  // Each side is a function with no variable of ours in scope, where one could hide a global.
  const write = ({ script }: Side) => {
    const linesBefore = text.split('\n').length
    text += `(function () { ${LOAD}.linesBefore = ${linesBefore};\n${script}\n})()`
  }
  write(candidate)
  text += ' : '
  write(stable)
  return `${text};\n`
}
