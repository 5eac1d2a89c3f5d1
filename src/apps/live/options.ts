// Checks what a program passes to a view, since a program in JavaScript has had no type check.
import { InputError } from '../../core/errors';
import { closestSpelling } from '../../core/text';
import { checkScene } from '../../scene/scene';
import type { Scene } from '../../scene/schema';
import { requireReadable } from '../../scene/shown';
import { requireFreeCanvas } from './canvas-surface';
import { requireDrawableTexture } from './texture-surface';
import type { ViewOptions, ViewTarget } from './types';

const OPTIONS = ['backend', 'device', 'gestures', 'container'];

function requireOneOf(name: string, value: unknown, allowed: unknown[]): void {
  if (!allowed.includes(value)) throw new InputError(`${name}: expected ${allowed.join(', ')}, found ${String(value)}`);
}

export const requireBackend = (backend: unknown): void => requireOneOf('backend', backend, ['auto', 'gpu', 'cpu']);

export function requireInset(inset: unknown): void {
  if (!(Array.isArray(inset) && inset.length === 4 && inset.every((side) => Number.isFinite(side) && side >= 0)))
    throw new InputError(`inset: expected [top, right, bottom, left], none below 0, found ${String(inset)}`);
}

export function requireTime(time: unknown): void {
  if (!(typeof time === 'number' && time >= 0 && time <= 1))
    throw new InputError(
      `time: expected a number from 0 to 1, found ${typeof time === 'string' ? `the text "${time}"` : time}`,
    );
}

export function readableScene(input: unknown): Scene {
  if (typeof input === 'string') throw new InputError('expected a scene, found text; presetScene(id) gives a preset');
  const scene = checkScene(input);
  requireReadable(scene);
  return scene;
}

export function requireOptions(target: ViewTarget, options: ViewOptions): void {
  const { backend = 'auto', gestures = false, device, container } = options;
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown)
    throw new InputError(`a view has no option "${unknown}": did you mean "${closestSpelling(unknown, OPTIONS)}"?`);
  requireBackend(backend);
  requireOneOf('gestures', gestures, [true, false, 'cooperative']);
  if (device !== undefined && !device?.queue)
    throw new InputError(`device: expected a GPUDevice, found ${String(device)}`);
  if (target instanceof HTMLCanvasElement) {
    if (
      container !== undefined &&
      !(container instanceof HTMLElement && container !== target && container.contains(target))
    )
      throw new InputError('container: expected an element that holds the canvas');
    return requireFreeCanvas(target);
  }
  if (!target?.createView) throw new InputError(`expected a canvas or a GPUTexture, found ${String(target)}`);
  if (gestures || container) throw new InputError('gestures: only a view of a canvas has them');
  requireDrawableTexture(target, device);
}
