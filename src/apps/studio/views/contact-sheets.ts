// Contact sheets: labelled grids of one scene under changing settings, on one canvas that can be saved as a figure.
import { InputError } from '../../../core/errors';
import { clamp, mix, range } from '../../../core/geometry';
import { formatSignificant } from '../../../core/text';
import { usesRandomness } from '../../../structure/grammar/model';
import { grammarOf } from '../../../structure/grammar/notations';
import { checked } from '../../../scene/edit';
import { knobsOf, type Knob } from '../../../scene/knobs';
import { withValue } from '../../../scene/paths';
import type { Scene } from '../../../scene/schema';
import { box, button, download, element, fileNameFor, labelled, numberInput, numberOf, select, text } from '../dom';
import { runReportingErrors } from '../notices';
import type { Studio } from '../studio';
import { contentReplacer, type ContentBuilder } from './dialog';
import { thumbnail } from './tiles';

interface SheetCell {
  scene: Scene;
  label: string;
}

const CELL_SIDE = 320;
const GAP = 12;
const LABEL_HEIGHT = 40;

async function drawSheet(
  studio: Studio,
  cells: SheetCell[],
  columns: number,
  body: HTMLElement,
  signal: AbortSignal,
  close: () => void,
): Promise<void> {
  const columnPitch = CELL_SIDE + GAP;
  const rowPitch = CELL_SIDE + LABEL_HEIGHT;
  const canvas = element('canvas', {
    className: 'sheet',
    width: columns * columnPitch + GAP,
    height: Math.ceil(cells.length / columns) * rowPitch + GAP,
    role: 'img',
    'aria-label': cells.map(({ label }) => label).join('; '),
  });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.fillStyle = '#fff';
  context.fillRect(0, 0, canvas.width, canvas.height);
  Object.assign(context, { fillStyle: '#2b2118', font: '19px Georgia, serif', textAlign: 'center' });
  canvas.onclick = ({ offsetX, offsetY }) => {
    const scale = canvas.width / canvas.clientWidth;
    const cell =
      cells[
        Math.floor((offsetY * scale) / rowPitch) * columns +
          Math.min(columns - 1, Math.floor((offsetX * scale) / columnPitch))
      ];
    if (cell)
      void runReportingErrors(() => {
        studio.store.adopt(cell.scene);
        close();
      });
  };
  const save = button(
    'Save as a figure',
    () => canvas.toBlob((blob) => blob && download(`${fileNameFor(cells[0].scene.title)}-sheet.png`, blob)),
    'plain',
  );
  save.disabled = true;
  body.append(box('row', save, text('Click a picture to open it.', 'faint')), canvas);
  const drawCell = async ({ scene, label }: SheetCell, k: number): Promise<void> => {
    const x = GAP + (k % columns) * columnPitch;
    const y = GAP + Math.floor(k / columns) * rowPitch;
    context.fillText(label, x + CELL_SIDE / 2, y + CELL_SIDE + 25, CELL_SIDE);
    context.drawImage(await thumbnail(studio, scene, CELL_SIDE, signal), x, y);
  };
  await Promise.all(cells.map(drawCell));
  save.disabled = false;
}

function cellFor(scene: Scene, settings: [Pick<Knob, 'path' | 'label'>, number][]): SheetCell {
  return {
    scene: checked(settings.reduce((changed, [{ path }, value]) => withValue(changed, path, value), scene)),
    label: settings
      .map(([{ label }, value]) => `${label} = ${Number.isInteger(value) ? value : formatSignificant(value, 3)}`)
      .join(', '),
  };
}

/** Levin's parametrization study: one or two settings, each over a range. */
export function sweepSheet(studio: Studio, subject: () => Scene, close: () => void): ContentBuilder {
  return (body, signal) => {
    const knobs = knobsOf({ scene: subject(), time: 0 });
    const holder = element('div');
    const refill = contentReplacer(holder, signal);
    const axis = (
      name: string,
      first: Knob | undefined,
      count: number,
      isOptional: boolean,
    ): { row: HTMLElement; values: () => [Knob, number][] } => {
      const from = numberInput(0, draw);
      const to = numberInput(1, draw);
      const steps = numberInput(count, draw);
      const knob = (): Knob | undefined => knobs.find(({ path }) => path === choice.value);
      /** Sweeps a tenth of the slider's range to each side of the current value. */
      const suggestRange = (): void => {
        const {
          value,
          range: [low, high],
          limits,
        } = knob() ?? knobs[0];
        const margin = (high - low) / 10;
        from.value = formatSignificant(clamp(value() - margin, ...limits), 3);
        to.value = formatSignificant(clamp(value() + margin, ...limits), 3);
      };
      const options = [...(isOptional ? [['', 'nothing']] : []), ...knobs.map(({ path, label }) => [path, label])];
      const choice = select(options, first?.path ?? '', () => (suggestRange(), draw()));
      suggestRange();
      const values = (): [Knob, number][] => {
        const chosen = knob();
        if (!chosen) return [];
        const total = numberOf(steps);
        if (!(Number.isInteger(total) && total >= 1 && total <= 12))
          throw new InputError('an axis has 1 to 12 pictures');
        const at = (k: number): number => mix(numberOf(from), numberOf(to), k / Math.max(total - 1, 1));
        return range(total).map((k) => [chosen, chosen.step === 1 ? Math.round(at(k)) : +at(k).toPrecision(10)]);
      };
      return {
        values,
        row: box(
          'row',
          labelled(name, choice),
          labelled(`${name} from`, from),
          labelled(`${name} to`, to),
          labelled(`${name} count`, steps),
        ),
      };
    };
    function draw(): void {
      refill((sheet, buildSignal) => {
        const columns = across.values();
        const rows = down.values();
        const cells = (rows.length > 0 ? rows.map((row) => [row]) : [[]]).flatMap((row) =>
          columns.map((column) => cellFor(subject(), [column, ...row])),
        );
        return drawSheet(studio, cells, columns.length, sheet, buildSignal, close);
      });
    }
    const isField = studio.store.scene.kind === 'field';
    const across = axis('Across', knobs[isField ? 0 : 1], 5, false);
    const down = axis('Down', isField ? knobs[1] : undefined, 3, true);
    body.append(box('row', across.row, down.row), holder);
    draw();
  };
}

/** The stages of a structure's development, or specimens from consecutive seeds. */
export function seriesSheet(
  studio: Studio,
  subject: () => Scene,
  path: 'steps' | 'seed',
  close: () => void,
): ContentBuilder {
  return (body, signal) => {
    const still = subject();
    const knob = knobsOf({ scene: still, time: 0 }).find((candidate) => candidate.path === path) as Knob;
    const current = Math.round(knob.value());
    const values =
      path === 'seed'
        ? range(15).map((k) => (current + k) % 2 ** 32)
        : [...new Set(range(15).map((k) => Math.ceil((current * (k + 1)) / 15)))];
    const cells = values.map((value) => cellFor(still, [[{ path, label: path === 'steps' ? 'step' : path }, value]]));
    if (path === 'seed' && still.kind === 'structure' && !usesRandomness(grammarOf(still)))
      return body.append(text('Nothing in this grammar is left to chance, so every seed grows the same specimen.'));
    return drawSheet(studio, cells, 5, body, signal, close);
  };
}
