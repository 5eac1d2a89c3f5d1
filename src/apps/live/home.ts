// Remembers what the user's gestures have changed in a scene, so that this alone can be taken back.
import { checkScene } from '../../scene/scene';
import type { Scene } from '../../scene/schema';
import { undefinedIfInvalid } from '../../scene/version-1';

type Settings = Record<string, unknown>;

const differ = (a: unknown, b: unknown): boolean => a !== b && JSON.stringify(a) !== JSON.stringify(b);

export class Home {
  /** The values that gestures have moved, as they were before the first of those. */
  private values: Settings = {};

  get isMoved(): boolean {
    return Object.keys(this.values).length > 0;
  }

  recordGesture(before: Scene, after: Scene): void {
    for (const key of Object.keys({ ...before, ...after }) as (keyof Scene)[])
      if (!(key in this.values) && differ(before[key], after[key])) this.values[key] = before[key];
  }

  /** Applies a program's change to the remembered values too. If it does not suit them, they are forgotten. */
  recordEdit(scene: Scene, edit: (scene: Scene) => Scene): void {
    if (!this.isMoved) return;
    const edited = undefinedIfInvalid(() => edit(this.restored(scene))) as Settings | undefined;
    this.values = Object.fromEntries(edited ? Object.keys(this.values).map((key) => [key, edited[key]]) : []);
  }

  /** The scene without the gestures. One that has become another kind of scene meanwhile stays as it is. */
  restored(scene: Scene): Scene {
    return (this.isMoved && undefinedIfInvalid(() => checkScene({ ...scene, ...this.values }))) || scene;
  }
}
