/** What a component's declaration can show that its value cannot. Bundles and scripts hold these numbers. */

/** It is a function that takes a ref, for `forwardRef` to call. */
export const TAKES_REF = 1
/** A call was given its function, and may have both kept that and given it back. */
export const GIVEN_AWAY = 2
/** Its module has it by a way that no stand-in can take, such as a class's own name inside its body. */
export const HELD_BARE = 3
