const STEPS = ['Packed', 'Collected', 'Out for delivery', 'Delivered']
const CURRENT = 2

export function showParcel(slot: HTMLElement): void {
  const steps = STEPS.map((step, index) => `<li class="${index <= CURRENT ? 'done' : ''}">${step}</li>`)
  slot.innerHTML = `<h2>Your parcel</h2><ol>${steps.join('')}</ol>`
}
