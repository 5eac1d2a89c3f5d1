// A box for a number or a line of text that never rewrites what was typed. Text that is refused stays, marked, with a
// message that names the box. The box takes a new value only when that changes from elsewhere.
import { Controller, type GUI } from 'lil-gui';
import { InputError, messageOf } from '../../core/errors';
import { faultIn } from './documents/document';
import { element, labelled } from './dom';
import { toast } from './notices';

export interface TypedValue {
  /** The present value. */
  text: () => string;
  /** Throws an `InputError` if it refuses the text. */
  apply: (text: string) => void;
  /** If this is given, text is applied as it is typed, and this is called after each change. */
  afterTyping?: () => void;
}

/** The scene's message names a setting by its path, and the user knows it by the box's label. */
function reworded(label: string, error: InputError): string {
  return `${label}: ${messageOf(error)
    .replace(`${label}: `, '')
    .replace(/^[^\s:]+( \([^)]*\))?: (?=expected)/, '')}`;
}

export interface TypedBox {
  /** Brings it up to date. */
  refresh: () => void;
  /** Call this before it is removed. Losing the focus would otherwise apply its text to whatever is open by then. */
  abandon: () => void;
}

function attachTypedBox(input: HTMLInputElement, label: string, value: TypedValue): TypedBox {
  /** The value that the text in the box stands for, or was typed over. */
  let known = value.text();
  /** The value before the typing that is under way, if any is. */
  let original: string | undefined;
  input.value = known;

  const refresh = (): void => {
    const text = value.text();
    if (text === known || original !== undefined) return;
    Object.assign(input, { value: (known = text), ariaInvalid: null });
  };
  const attempt = (text: string): InputError | undefined =>
    text.trim() ? faultIn(() => value.apply(text)) : new InputError('this box needs a value');
  /** The first digits of a refused number have been applied already. */
  const takeBack = (): void => {
    if (original !== undefined && value.afterTyping && value.text() !== original) attempt(original);
  };
  const finish = (): void => {
    if (original === undefined) return;
    const fault = attempt(input.value);
    if (fault) takeBack();
    if (fault) toast(reworded(label, fault));
    input.ariaInvalid = fault ? 'true' : null;
    original = undefined;
    known = value.text();
    value.afterTyping?.();
  };
  const cancel = (): void => {
    takeBack();
    original = undefined;
    Object.assign(input, { value: (known = value.text()), ariaInvalid: null });
  };

  input.addEventListener('input', () => {
    original ??= value.text();
    if (value.afterTyping && !attempt(input.value)) value.afterTyping();
  });
  input.addEventListener('change', finish);
  input.addEventListener('blur', finish);
  input.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') finish();
    if (key === 'Escape') cancel();
  });
  return { refresh, abandon: () => (original = undefined) };
}

const textInput = (): HTMLInputElement => element('input', { type: 'text', spellcheck: false });

/** Such a box under its label, so many characters wide. */
export function typedField(label: string, value: TypedValue, size = 5): TypedBox & { element: HTMLElement } {
  const input = Object.assign(textInput(), { size });
  return { element: labelled(label, input), ...attachTypedBox(input, label, value) };
}

/** A row of the panel that holds such a box. */
export class TextBox extends Controller {
  readonly input = textInput();
  private readonly box: TypedBox;

  constructor(folder: GUI, label: string, value: TypedValue, className = 'lil-string') {
    super(folder, {}, label, className);
    this.input.setAttribute('aria-labelledby', this.$name.id);
    this.$widget.append(this.input);
    this.box = attachTypedBox(this.input, label, value);
  }

  override updateDisplay(): this {
    this.box.refresh();
    return this;
  }

  override destroy(): void {
    this.box.abandon();
    super.destroy();
  }
}
