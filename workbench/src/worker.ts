export { build, mapped, diff, trial, upgrade } from './server/compile/tasks.js'
