// Takes from a flat field what a solid cannot have, so that choosing an algebra always leads somewhere.
import type { Keyframe } from '../../core/settings';
import { NARROWEST_WINDOW } from '../../scene/field-navigation';
import type { FieldScene } from '../../scene/schema';
import { settingsAt, withTrack } from '../../scene/timeline';
import { withWindowView } from '../../scene/zoom';

/** The window of a centre and a radius, unless it would be too narrow to hold in f64. */
function windowOf({ centre = ['0', '0'], radius = 0 }: FieldScene): FieldScene['window'] | undefined {
  const [x, y] = centre.map(Number);
  const isTooNarrow = radius < NARROWEST_WINDOW * Math.max(1, Math.abs(x), Math.abs(y));
  return isTooNarrow ? undefined : [x - radius, x + radius, y - radius, y + radius];
}

/** `changes` tells the user of each that shows. `home` is the window to take in place of a deep zoom. */
export function readyToBeSolid(scene: FieldScene, home: FieldScene['window']): { flat: FieldScene; changes: string[] } {
  const changes: string[] = [];
  let flat = scene;
  if (scene.centre) {
    const { centre, radius = centre } = scene.timeline?.tracks ?? {};
    const unpaced = { ...scene, timeline: scene.timeline && { ...scene.timeline, pace: undefined } };
    const keys = (radius ?? []).map((key) => ({ ...key, value: windowOf(settingsAt(unpaced, key.t)) }));
    const window = windowOf(scene);
    flat = { ...withWindowView(scene), window: window ?? home };
    if (window && keys.every(({ value }) => value)) flat = withTrack(flat, 'window', keys as Keyframe[]);
    else changes.push('this zoom is too deep, so the whole form is shown');
  }
  if (scene.perturbation.mode !== 'M0') {
    flat = { ...flat, perturbation: { ...scene.perturbation, mode: 'M0' } };
    changes.push('the perturbation is turned off');
  }
  if (scene.escape === 'both') {
    flat = { ...flat, escape: 'modulus' };
    changes.push('escape is by the modulus');
  }
  return { flat, changes };
}
