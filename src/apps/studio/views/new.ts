// The New dialog, with small scenes to start from, and the card that summarises their languages.
import { fieldScene, structureScene } from '../../../scene/scene';
import type { Scene } from '../../../scene/schema';
import { box, element } from '../dom';
import type { Studio } from '../studio';
import { openDialog, toggleCard } from './dialog';
import { tile } from './tiles';

const FORMULA = '# Each point repeats this step.\n# Drag the 5, or add + sin(z).\nz = z^5 + v';
const GRAMMAR = `# The word starts as X. At each step every X and F is replaced.
axiom: X
angle: 24
steps: 5

# F draws, + and - turn, and brackets hold a branch.
X -> F[+X][-X]FX
F -> FF
`;
const MEMBRANES = `# Each pair of brackets is a limb: F is its length, and W its width.
start: [F W E B]
angle: 25
steps: 6

# A bud makes two limbs, and E feeds its own limb at every step.
B -> [+ F W E B] [- F W E B]
E -> E F W
`;

const TEMPLATES: { title: string; caption: string; scene: () => Scene }[] = [
  {
    title: 'A formula',
    caption: 'Grows a biomorph.',
    scene: () =>
      fieldScene({ title: 'My biomorph', formula: FORMULA, v: [0.7, 0.3], limit: 10, colour: { palette: 'abyss' } }),
  },
  {
    title: 'A grammar',
    caption: 'Grows a plant or a curve.',
    scene: () => structureScene({ title: 'My plant', grammar: GRAMMAR }),
  },
  {
    title: 'A membrane system',
    caption: 'Grows a tree of nested limbs.',
    scene: () => structureScene({ title: 'My membranes', grammar: MEMBRANES, notation: 'membrane' }),
  },
];

const HELP = {
  field: [
    ['z', "The point's own value, which each step changes"],
    ['v', 'A constant that all points share. The pad moves it'],
    ['a, b, …', 'Any other letter gets a slider'],
    ['+ - * / ^', 'Arithmetic on complex numbers'],
    ['sin(z)', 'Functions, under the formula, lists them all'],
    ['init: u = 0', 'Runs once, before the first step'],
    ['until: abs(z) > 9', 'Your own test for when to stop'],
  ],
  grammar: [
    ['A -> AB', 'A rule: every A becomes AB'],
    ['F, f', 'Draw a step, or only move'],
    ['+ -', 'Turn left or right by the angle'],
    ['& ^ \\ /', 'Pitch and roll, in three dimensions'],
    ['[ ]', 'Start and end a branch'],
    ["! '", 'A thinner line, and the next colour'],
    ['A -> AB : 2', 'A weight, for rules that chance chooses among'],
    ['A(s) -> F(s)A(s/2)', 'Symbols can carry numbers'],
    ['define r = 0.7', 'A number with a slider'],
  ],
  membrane: [
    ['[F W]', 'A limb, with one unit of length and of width'],
    ['+ -', 'Each turns its limb left or right'],
    ['B -> F [F B]', 'A rule. Brackets in it make a new limb'],
    ['B -> F : 1/3', 'A rule that chance may choose'],
    ['H@in, H@out', 'Send to the limbs above, or the one below'],
    ['if H > 2: B -> F', 'A rule with a condition'],
  ],
};

export function showLanguage({ store }: Studio): void {
  const card = toggleCard('Language');
  if (!card) return;
  (card.body.parentElement as HTMLElement).id = 'language';
  const update = (): void => {
    const { scene } = store;
    const rows = HELP[scene.kind === 'field' ? 'field' : scene.notation === 'membrane' ? 'membrane' : 'grammar'];
    const items = rows.flatMap(([syntax, meaning]) => [
      element('dt', {}, element('kbd', {}, syntax)),
      element('dd', {}, meaning),
    ]);
    card.body.replaceChildren(element('dl', { className: 'keys' }, ...items));
  };
  store.on('open', update, card.signal);
  update();
}

export function show(studio: Studio): void {
  const { body, signal, close } = openDialog('New', 'small');
  const start = async (scene: Scene): Promise<void> => {
    await studio.open(scene);
    close();
    // On a phone the help would cover the editor.
    if (innerWidth > 1100 && !document.getElementById('language')) showLanguage(studio);
  };
  body.append(
    box(
      'tiles',
      ...TEMPLATES.map(({ title, caption, scene }) =>
        tile(studio, scene, title, caption, signal, () => start(scene())),
      ),
    ),
  );
}
