// What a worker thread can be asked to do. Structures load on first use, as most work is on fields.
import type { Region } from '../core/geometry';
import { colourCells, type FieldLook } from '../field/colour';
import { iterateOnCpu } from '../field/cpu';
import { referenceCells } from '../field/reference';
import type { CpuStructures } from './cpu-structures';

let structures: Promise<CpuStructures> | undefined;

function delegated<K extends keyof CpuStructures>(name: K): CpuStructures[K] {
  const task = async (...args: unknown[]): Promise<unknown> => {
    const target = await (structures ??= import('./cpu-structures').then(({ CpuStructures }) => new CpuStructures()));
    return (target[name] as (...args: unknown[]) => unknown)(...args);
  };
  return task as CpuStructures[K];
}

export const TASKS = {
  iterate: iterateOnCpu,
  colour: (cells: Uint32Array, region: Region, look: FieldLook): Uint8Array => colourCells(cells, region, look),
  reference: referenceCells,
  paint: delegated('paint'),
  word: delegated('word'),
  wordOf: delegated('wordOf'),
  drawing: delegated('drawing'),
  trace: delegated('trace'),
  forget: delegated('forget'),
};

export type Tasks = typeof TASKS;
