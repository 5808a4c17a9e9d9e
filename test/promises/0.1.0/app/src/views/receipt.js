export const receipt = () => 'receipt'
