// The gallery of recent work, saves and presets, which also chooses the target of a morph.
import { InputError } from '../../../core/errors';
import { morph } from '../../../scene/morph';
import { withValue } from '../../../scene/paths';
import { PRESETS, presetScene } from '../../../scene/presets';
import { undefinedIfInvalid } from '../../../scene/version-1';
import { box, button, element, select, text } from '../dom';
import type { Studio } from '../studio';
import { openDialog, type ViewContainer } from './dialog';
import { FEATURED, tagsOf } from './featured';
import { ownItems, type GalleryItem } from './own-work';
import { tile } from './tiles';

const FEATURED_GROUP = 'A dozen to start with';

/** Arrow keys go to the nearest tile in their direction. */
function moveFocus(event: KeyboardEvent, tiles: HTMLElement[]): void {
  const shown = tiles.filter(({ hidden }) => !hidden);
  const from = event.target as HTMLElement;
  const at = shown.indexOf(from);
  const { left, top } = from.getBoundingClientRect();
  const inColumn = (tile: HTMLElement): boolean => {
    const bounds = tile.getBoundingClientRect();
    return bounds.top !== top && Math.abs(bounds.left - left) < bounds.width / 2;
  };
  const targetByKey: Record<string, HTMLElement | undefined> =
    at < 0
      ? { ArrowDown: shown[0], Enter: shown[0] }
      : {
          ArrowLeft: shown[at - 1],
          ArrowRight: shown[at + 1],
          ArrowDown: shown.slice(at).find(inColumn),
          ArrowUp: shown.slice(0, at).findLast(inColumn),
        };
  if (!targetByKey[event.key]) return;
  event.preventDefault();
  targetByKey[event.key]?.focus();
  if (event.key === 'Enter') shown[0].click();
}

function galleryItems(studio: Studio, fieldsOnly: boolean): GalleryItem[] {
  const presets = PRESETS.filter(({ scene }) => !fieldsOnly || scene.kind === 'field').map(({ id, group, scene }) => {
    const caption = [scene.note, scene.kind === 'field' && scene.formula.replaceAll('\n', '; ')]
      .filter(Boolean)
      .join(' · ');
    return { group, title: scene.title, caption, id, scene: () => presetScene(id) };
  });
  const featured = FEATURED.flatMap(({ id, palette }) =>
    presets
      .filter((item) => item.id === id)
      .map((item) => ({
        ...item,
        group: FEATURED_GROUP,
        scene: () => (palette ? withValue(item.scene(), 'colour.palette', palette) : item.scene()),
      })),
  );
  const isField = ({ scene }: GalleryItem): boolean => undefinedIfInvalid(() => scene().kind) === 'field';
  return [...ownItems(studio).filter((item) => !fieldsOnly || isField(item)), ...featured, ...presets];
}

function buildGallery(
  studio: Studio,
  { header, body, signal, close }: ViewContainer,
  items: GalleryItem[],
  choose: (item: GalleryItem) => Promise<void>,
): void {
  const tiles = new Map(
    items.map((item) => [
      item,
      tile(studio, item.scene, item.title, item.caption, signal, () => choose(item).then(close)),
    ]),
  );
  const withTools = (item: GalleryItem): HTMLElement => {
    const shown = tiles.get(item) as HTMLElement;
    if (!item.kept) return shown;
    const { download, remove } = item.kept;
    const deleteIt = (): void => {
      if (!confirm(`Delete "${item.title}" for good?`)) return;
      remove();
      holder.remove();
      tiles.delete(item);
    };
    const tool = (label: string, run: () => void): HTMLElement =>
      Object.assign(button(label, run, 'faint'), { ariaLabel: `${label} ${item.title}` });
    const holder = box('kept', shown, box('row', tool('Download', download), tool('Delete', deleteIt)));
    return holder;
  };
  const groups = [...new Set(items.map(({ group }) => group))];
  const sections = groups.map((group) =>
    element(
      'section',
      { className: 'stack' },
      element('h3', {}, group),
      box('tiles', ...items.filter((item) => item.group === group).map(withTools)),
    ),
  );
  const nothing = Object.assign(text('Nothing matches that.', 'faint'), { hidden: true });
  const search = element('input', {
    type: 'search',
    className: 'input',
    placeholder: 'Search: worm, tree, sin…',
    'aria-label': 'Search',
  });
  search.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const [{ group, title, caption, id }, shown] of tiles)
      shown.hidden =
        (group === FEATURED_GROUP && search.value !== '') ||
        !words.every((word) => `${id} ${tagsOf(id)} ${group} ${title} ${caption}`.toLowerCase().includes(word));
    for (const section of sections) section.hidden = !section.querySelector('.tile:not([hidden])');
    nothing.hidden = sections.some(({ hidden }) => !hidden);
  };
  for (const target of [search, body]) target.onkeydown = (event) => moveFocus(event, [...tiles.values()]);
  const jump = select([['', 'Go to…'], ...groups], '', () => sections[groups.indexOf(jump.value)]?.scrollIntoView());
  header.append(search, Object.assign(jump, { className: 'input jump', ariaLabel: 'Go to a group' }));
  body.append(...sections, nothing);
  if (matchMedia('(pointer: fine)').matches) search.focus();
}

export function show(studio: Studio): void {
  const view = openDialog('Gallery');
  buildGallery(studio, view, galleryItems(studio, false), (item) => item.open?.() ?? studio.open(item.scene()));
  view.header.append(button('Open a file…', async () => (await import('../import')).chooseFiles(studio), 'plain'));
}

export function chooseMorph(studio: Studio): void {
  const { still } = studio.store;
  if (still.kind !== 'field') throw new InputError('only a field can morph; press Play to see a structure grow');
  buildGallery(studio, openDialog('Morph into…'), galleryItems(studio, true), (target) =>
    studio.create({ ...morph(still, target.scene()), time: 0.5 }),
  );
}
