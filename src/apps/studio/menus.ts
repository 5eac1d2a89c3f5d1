// Menus for what a field takes from Fractint: its functions fn1 to fn4, and its colourings.
import { FRACTINT_FUNCTIONS, MENUS } from '../../field/fractint-functions';
import { INSIDES, OUTSIDES, type FieldScene } from '../../field/settings';
import { checkScene } from '../../scene/scene';
import type { Store } from './store';

interface Menu {
  label: string;
  options: string[];
  get: () => string;
  set: (choice: string) => void;
}

export function functionMenus(store: Store): Menu[] {
  const options = Object.keys(FRACTINT_FUNCTIONS).sort();
  const scene = (): FieldScene => store.scene as FieldScene;
  return MENUS.flatMap((label) => {
    const line = new RegExp(`^${label}\\(t\\) = (.*)$`, 'm');
    const get = (): string =>
      options.find((name) => FRACTINT_FUNCTIONS[name] === line.exec(scene().formula)?.[1]) ?? '';
    const set = (name: string): void =>
      store.commit({ ...scene(), formula: scene().formula.replace(line, `${label}(t) = ${FRACTINT_FUNCTIONS[name]}`) });
    return line.test(scene().formula) ? [{ label, options, get, set }] : [];
  });
}

/** Each choice of a menu, and the value that it stands for. */
const CHOICES: Record<string, Record<string, unknown>> = {
  inside: { plain: 0, ...Object.fromEntries(INSIDES.map((name) => [name, name])) },
  decomp: { off: undefined, 2: 2, 8: 8, 32: 32, 256: 256 },
  logmap: { off: undefined, on: 1 },
  potential: { off: undefined, on: [255, 500] },
};

export function numberingMenus(store: Store): Menu[] {
  const now = (): Record<string, unknown> | undefined => (store.scene as FieldScene).numbering;
  const change = (numbering?: object): void => store.commit(checkScene({ ...store.scene, numbering }));
  const outside: Menu = {
    label: 'outside',
    options: ['by type', ...OUTSIDES],
    get: () => String(now()?.outside ?? 'by type'),
    set: (choice) => change(choice === 'by type' ? undefined : { ...now(), outside: choice }),
  };
  const others = Object.entries(CHOICES).map(([label, values]): Menu => {
    const options = Object.keys(values);
    const get = (): string => {
      const value = now()?.[label];
      return (
        options.find((name) => values[name] === value) ?? (options[1] === 'on' ? 'on' : String(value ?? options[0]))
      );
    };
    return { label, options, get, set: (choice) => change({ ...now(), [label]: values[choice] }) };
  });
  return [outside, ...others];
}
