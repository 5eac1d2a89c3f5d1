// The Explore dialog: interactive evolution, contact sheets, and a field with and without positional noise.
import { diverseMutants } from '../../../analysis/diverse-mutants';
import { formatSignificant } from '../../../core/text';
import { soleExpression } from '../../../expression/formula/model';
import { print, substitute, variable } from '../../../expression/tree';
import { formulaOf, freeNames } from '../../../field/formula';
import { checked } from '../../../scene/edit';
import type { FieldScene, Scene } from '../../../scene/schema';
import { box, button, element, labelled, select, text } from '../dom';
import { isZoomedFarIn, withWholeForm } from '../framing';
import type { Studio } from '../studio';
import { openDialog, contentReplacer, addTabs, type ContentBuilder } from './dialog';
import { seriesSheet, sweepSheet } from './contact-sheets';
import { thumbnail, tile } from './tiles';

/** The parent's place in the 3×3 grid of its mutants. */
const MIDDLE = 4;

function mutantsTab(studio: Studio, subject: () => Scene): ContentBuilder {
  return (body, signal) => {
    const holder = element('div');
    const refill = contentReplacer(holder, signal);
    const strength = element('input', {
      type: 'range',
      min: '0.05',
      max: '1',
      step: '0.05',
      value: '0.5',
      onchange: () => breed(),
    });
    const caption = (scene: Scene): string =>
      scene.kind === 'field'
        ? `${scene.formula}, v = ${scene.v.map((part) => formatSignificant(part, 3)).join(', ')}`
        : '';
    const adopt = (scene: Scene) => () => {
      studio.store.adopt(scene);
      breed();
    };
    const breed = (): void =>
      refill(async (grid, buildSignal) => {
        const parent = subject();
        const [seed] = crypto.getRandomValues(new Uint32Array(1));
        const mutants = await diverseMutants(studio.engine, parent, 8, seed, strength.valueAsNumber, buildSignal);
        const tiles = mutants.toSpliced(MIDDLE, 0, parent).map((scene, k) =>
          Object.assign(
            tile(studio, () => scene, '', '', buildSignal, k === MIDDLE ? breed : adopt(scene)),
            {
              title: caption(scene),
              ariaLabel: k === MIDDLE ? 'The current form' : `Mutant ${k < MIDDLE ? k + 1 : k}`,
            },
          ),
        );
        tiles[MIDDLE].classList.add('chosen');
        grid.append(box('tiles brood', ...tiles));
      });
    body.append(
      box(
        'row',
        labelled('Strength', strength),
        button('Another brood', breed, 'plain'),
        text('Yours is in the middle. Click a favourite to breed from it.', 'faint'),
      ),
      holder,
    );
    breed();
  };
}

/** M2 changes nothing unless the formula reads w, so one that does not is given w for every z. */
function formulaWithW(scene: FieldScene): string {
  const formula = formulaOf(scene);
  const sole = soleExpression(formula);
  if (freeNames(formula).includes('w')) return scene.formula;
  if (sole) return print(substitute(sole, (name) => variable(name === 'z' ? 'w' : name)));
  const assignsXAndY = String(formula.body[0].targets) === 'x,y';
  return `${assignsXAndY ? '(x, y) = (re(w), im(w))' : 'z = w'}\n${scene.formula}`;
}

function formulaWithoutW(scene: FieldScene): string {
  const formula = formulaOf(scene);
  const sole = soleExpression(formula);
  if (scene.perturbation.mode !== 'M2' || !freeNames(formula).includes('w')) return scene.formula;
  return sole ? print(substitute(sole, (name) => variable(name === 'w' ? 'z' : name))) : `w = z\n${scene.formula}`;
}

function positionalNoiseTab(studio: Studio, subject: () => Scene, close: () => void): ContentBuilder {
  return (body, signal) => {
    const scene = subject() as FieldScene;
    const holder = element('div');
    const refill = contentReplacer(holder, signal);
    const perturbed = (): FieldScene => {
      const perturbation = {
        mode: mode.value as 'M1' | 'M2',
        amplitude: amplitude.value,
        random: kind.value === 'random',
      };
      return checked({
        ...scene,
        perturbation,
        formula: mode.value === 'M2' ? formulaWithW(scene) : plain.formula,
      });
    };
    const plain: FieldScene = {
      ...scene,
      formula: formulaWithoutW(scene),
      perturbation: { ...scene.perturbation, mode: 'M0' },
    };
    const draw = (): void =>
      refill(async (pair, buildSignal) => {
        const figure = async (shown: FieldScene): Promise<HTMLElement> =>
          element(
            'figure',
            {},
            await thumbnail(studio, shown, 640, buildSignal),
            element('figcaption', {}, `${shown.perturbation.mode}: ${shown.formula}`),
          );
        pair.append(box('pair', await figure(plain), await figure(perturbed())));
      });
    const mode = select(
      [
        ['M1', 'M1: the start'],
        ['M2', 'M2: every step'],
      ],
      scene.perturbation.mode,
      draw,
    );
    const kind = select(
      [
        ['random', 'at random'],
        ['mutant', 'by the amplitude itself'],
      ],
      scene.perturbation.random ? 'random' : 'mutant',
      draw,
    );
    const amplitude = element('input', { value: scene.perturbation.amplitude, onchange: draw });
    const keep = button(
      'Use the perturbation',
      () => {
        studio.store.adopt(perturbed());
        close();
      },
      'plain',
    );
    body.append(
      box('row', labelled('Disturb', mode), labelled('How', kind), labelled('Amplitude', amplitude), keep),
      holder,
    );
    draw();
  };
}

export function show(studio: Studio): void {
  const { store } = studio;
  const view = openDialog('Explore');
  const { close } = view;
  // The least variation moves all detail out of a deep view, so the whole form is varied unless the user says not.
  const whole = element('input', { type: 'checkbox', checked: true, onchange: () => rebuild() });
  const subject = (): Scene =>
    whole.checked && isZoomedFarIn(store) ? withWholeForm(store, store.still) : store.still;
  const tabsForKind: Record<string, ContentBuilder> =
    store.scene.kind === 'field'
      ? { Perturbation: positionalNoiseTab(studio, subject, close) }
      : {
          Stages: seriesSheet(studio, subject, 'steps', close),
          Specimens: seriesSheet(studio, subject, 'seed', close),
        };
  const rebuild = addTabs(view, {
    Mutants: mutantsTab(studio, subject),
    Sweep: sweepSheet(studio, subject, close),
    ...tabsForKind,
  });
  if (isZoomedFarIn(store)) view.header.append(element('label', {}, whole, ' Show the whole form, and not this zoom'));
}
