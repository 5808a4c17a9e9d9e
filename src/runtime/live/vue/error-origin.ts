/** How Vue says, in development and in production, that an error came from an event handler. */
export const IN_HANDLER = /handler$|-[56]$/
