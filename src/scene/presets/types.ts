import type { SceneInput } from '../schema';

type Unversioned<T> = T extends unknown ? Omit<T, 'morphogen'> & { title: string } : never;

export interface Preset {
  id: string;
  /** The paper or family that it comes from. */
  group: string;
  scene: Unversioned<SceneInput>;
}
