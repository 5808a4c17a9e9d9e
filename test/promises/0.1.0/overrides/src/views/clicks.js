export let clicks = 10
export const click = () => ++clicks
