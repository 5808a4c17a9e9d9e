/** The parts of the React layer that only an override needs. */
import { awaitHydration } from '../../../runtime/react/await-hydration.js'
import { createStateKeeper } from '../../../runtime/react/keep-state.js'

export default { keepState: createStateKeeper, awaitHydration }
