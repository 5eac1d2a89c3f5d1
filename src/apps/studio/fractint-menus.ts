// Menus for what a field takes from Fractint: its functions fn1 to fn4, and its colourings.
import { FRACTINT_FUNCTIONS, FUNCTION_SLOTS } from '../../field/fractint-functions';
import { INSIDES, OUTSIDES, type FieldScene } from '../../field/settings';
import { checkScene } from '../../scene/scene';
import type { Store } from './store';

interface FractintMenu {
  label: string;
  options: string[];
  get: () => string;
  set: (choice: string) => void;
}

export function functionMenus(store: Store): FractintMenu[] {
  const options = Object.keys(FRACTINT_FUNCTIONS).sort();
  const scene = (): FieldScene => store.scene as FieldScene;
  return FUNCTION_SLOTS.flatMap((label) => {
    // A menu edits the line of the formula that defines its function.
    const line = new RegExp(`^${label}\\(t\\) = (.*)$`, 'm');
    const get = (): string =>
      options.find((name) => FRACTINT_FUNCTIONS[name] === line.exec(scene().formula)?.[1]) ?? '';
    const set = (name: string): void => {
      store.type(store.text.replace(line, `${label}(t) = ${FRACTINT_FUNCTIONS[name]}`));
      store.settle();
    };
    return store.scene.kind === 'field' && line.test(scene().formula) ? [{ label, options, get, set }] : [];
  });
}

/** Each choice of a menu, and the value that it stands for. */
const CHOICES: Record<string, Record<string, unknown>> = {
  inside: { plain: 0, ...Object.fromEntries(INSIDES.map((name) => [name, name])) },
  decomp: { off: undefined, 2: 2, 8: 8, 32: 32, 256: 256 },
  logmap: { off: undefined, on: 1 },
  potential: { off: undefined, on: [255, 500] },
};

export function numberingMenus(store: Store): FractintMenu[] {
  const currentNumbering = (): Record<string, unknown> | undefined => (store.scene as FieldScene).numbering;
  const change = (numbering?: object): void => store.commit(checkScene({ ...store.scene, numbering }));
  const outside: FractintMenu = {
    label: 'outside',
    options: ['by type', ...OUTSIDES],
    get: () => String(currentNumbering()?.outside ?? 'by type'),
    set: (choice) => change(choice === 'by type' ? undefined : { ...currentNumbering(), outside: choice }),
  };
  const others = Object.entries(CHOICES).map(([label, values]): FractintMenu => {
    const options = Object.keys(values);
    const get = (): string => {
      const value = currentNumbering()?.[label];
      const exact = options.find((name) => values[name] === value);
      // A switch shows as on for any value, and another menu shows a value that it does not list.
      return exact ?? ('on' in values ? 'on' : String(value ?? options[0]));
    };
    return { label, options, get, set: (choice) => change({ ...currentNumbering(), [label]: values[choice] }) };
  });
  return [outside, ...others];
}
