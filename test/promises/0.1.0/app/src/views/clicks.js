export let clicks = 0
export const click = () => ++clicks
