export { build, mapped, diff, trial } from './server/compile/tasks.js'
export { learn, upgrade } from './server/compile/merge-tasks.js'
