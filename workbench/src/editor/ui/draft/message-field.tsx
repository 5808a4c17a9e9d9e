export const MessageField = ({ placeholder = 'What changed, and why (optional)' }) => (
  <label class="field">
    Message
    <input name="message" maxLength={2000} autocomplete="off" placeholder={placeholder} />
  </label>
)

export const readMessage = (form: FormData): string | undefined =>
  String(form.get('message') ?? '').trim() || undefined
