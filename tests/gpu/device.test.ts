// The queue and the recovery of Device, on a fake of the few WebGPU calls that they need. Then, engines that share one.
import { describe, expect, test } from 'vitest';
import { Device } from '../../src/engine/device';
import { Engine } from '../../src/engine/engine';
import { GpuFault, GpuRefusal, ShaderRejection } from '../../src/gpu/faults';
import { acquireDevice, waitIdly } from '../../src/hosts/node/adapter';
import { gpu, preset } from '../support/engines';
import { standIn } from '../support/stand-in';

// Loading Dawn defines WebGPU's global constants.
await gpu.device.gpu();

const nextTurn = () => new Promise((done) => setTimeout(done));

/** `errors` holds what the next error scope of each kind is to report. */
function fakeGpuDevice() {
  let lose;
  const scopes = [];
  const fake = {
    errors: {},
    destroyed: false,
    limits: { maxStorageBufferBindingSize: 2 ** 27, maxBufferSize: 2 ** 28 },
    lost: new Promise((done) => (lose = done)),
    queue: {},
    createBuffer: () => ({
      destroyed: false,
      destroy() {
        this.destroyed = true;
      },
    }),
    pushErrorScope: (filter) => scopes.push(filter),
    async popErrorScope() {
      const filter = scopes.pop();
      const message = fake.errors[filter];
      delete fake.errors[filter];
      return message ? { message } : null;
    },
    destroy() {
      fake.destroyed = true;
      lose();
    },
  };
  return fake;
}

function deviceOnFakes(available = Infinity) {
  const seen = { fakes: [], notes: [], resets: 0 };
  const device = new Device({
    acquire: async () => (seen.fakes.length < available ? seen.fakes[seen.fakes.push(fakeGpuDevice()) - 1] : undefined),
    notify: (note) => seen.notes.push(note),
  });
  const unsubscribe = device.onReset(() => seen.resets++);
  return { device, seen, unsubscribe };
}

describe('a device', () => {
  test('opens on first use, once for all who ask together, and closes', async () => {
    const { device, seen } = deviceOnFakes();
    await device.idle();
    expect(seen.fakes).toHaveLength(0);
    const [first, second] = await Promise.all([device.gpu(), device.gpu()]);
    expect(first).toBe(second);
    await device.close();
    expect(seen.fakes.map(({ destroyed }) => destroyed)).toEqual([true]);
  });

  test('takes invalid resources for a lost device if the loss is reported a little later, as in Firefox', async () => {
    const { device, seen } = deviceOnFakes();
    const opened = await device.run(async () => {
      const [first, second] = seen.fakes;
      if (second) return seen.fakes.length;
      first.errors.validation = 'Texture is invalid';
      setTimeout(first.destroy, 20);
    });
    expect([opened, seen.notes]).toEqual([2, ['the GPU device was lost; trying again']]);
  });

  test('runs work in order and one piece at a time, even after a piece fails', async () => {
    const { device } = deviceOnFakes();
    const events = [];
    const piece = (name) => async () => {
      events.push(`${name} starts`);
      await nextTurn();
      events.push(`${name} ends`);
      if (name === 'a') throw new RangeError('a mistake');
      return name;
    };
    const outcomes = await Promise.allSettled([device.run(piece('a')), device.run(piece('b'))]);
    expect(events).toEqual(['a starts', 'a ends', 'b starts', 'b ends']);
    expect(outcomes).toMatchObject([{ reason: expect.any(RangeError) }, { value: 'b' }]);
  });

  test('lets the next piece run while a result is being collected', async () => {
    const { device } = deviceOnFakes();
    let arrive;
    const arrival = new Promise((done) => (arrive = done));
    const first = device.run(async () => () => arrival);
    await device.run(async () => arrive('pixels'));
    expect(await first).toBe('pixels');
  });

  test('never starts work that was abandoned while it was queued', async () => {
    const { device } = deviceOnFakes();
    const stale = new AbortController();
    let started = false;
    void device.run(async () => stale.abort());
    await expect(device.run(async () => (started = true), stale.signal)).rejects.toThrow(/abort/);
    expect(started).toBe(false);
  });

  test('closes only when its queued work is done', async () => {
    const { device, seen } = deviceOnFakes();
    const work = device.run(() => nextTurn().then(() => seen.fakes[0].destroyed));
    await device.close();
    expect(await work).toBe(false);
  });

  test('that is lost during some work runs it again on a new one', async () => {
    const { device, seen } = deviceOnFakes();
    const used = await device.run(async (batch) => {
      if (seen.fakes.length === 1) batch.gpu.device.destroy();
      return batch.gpu.device;
    });
    expect(used).toBe(seen.fakes[1]);
    expect(seen.notes).toEqual(['the GPU device was lost; trying again']);
    expect(seen.resets).toBeGreaterThan(0);
  });

  test('that is lost while idle is replaced once, and tells those who still listen', async () => {
    const { device, seen, unsubscribe } = deviceOnFakes();
    for (const opened of [2, 3]) {
      (await device.gpu()).device.destroy();
      await nextTurn();
      await Promise.all([device.gpu(), device.gpu()]);
      expect([seen.fakes.length, seen.resets, seen.notes]).toEqual([opened, 1, []]);
      unsubscribe();
    }
  });

  test('that is lost with none to replace it gives a fault', async () => {
    const { device } = deviceOnFakes(1);
    await expect(device.run(async (batch) => batch.gpu.device.destroy())).rejects.toThrow(/no other is to be had/);
  });

  test('that runs out of memory releases all of it before any other work starts', async () => {
    const { device, seen } = deviceOnFakes();
    const cached = await device.run(async (batch) => batch.retain(batch.buffer('cached', 16)));
    seen.fakes[0].errors['out-of-memory'] = 'no memory';
    const state = async () => ({ destroyed: cached.destroyed, resets: seen.resets });
    const after = { destroyed: true, resets: 1 };
    expect(await Promise.all([device.run(state), device.run(state)])).toEqual([after, after]);
    expect(seen.fakes).toHaveLength(1);
  });

  test.each([
    [GpuFault, { attempts: 3, notes: 1 }],
    [ShaderRejection, { attempts: 3, notes: 0 }],
    [GpuRefusal, { attempts: 1, notes: 0 }],
    [TypeError, { attempts: 1, notes: 0 }],
  ])('meets a lasting %o with %j', async (Failure, expected) => {
    const { device, seen } = deviceOnFakes();
    let attempts = 0;
    const work = async () => {
      attempts++;
      throw new Failure('it failed');
    };
    await expect(device.run(work)).rejects.toThrow(Failure);
    expect({ attempts, notes: seen.notes.length }).toEqual(expected);
  });

  test('turns a validation error into a refusal', async () => {
    const { device } = deviceOnFakes();
    const work = async (batch) => void (batch.gpu.device.errors.validation = 'a bad binding');
    await expect(device.run(work)).rejects.toThrow(new GpuRefusal('WebGPU refused the work: a bad binding'));
  });
});

describe('a borrowed device', () => {
  test("has no error scope open while work waits, so its owner's errors stay the owner's", async () => {
    const borrowed = await acquireDevice(true);
    const device = new Device({ borrowed, wait: waitIdly });
    borrowed.pushErrorScope('validation');
    let owners;
    const work = async (batch) => {
      batch.zeroed('ours', 16);
      await batch.finish();
      borrowed.createBuffer({ size: 16, usage: 0 });
      owners = borrowed.popErrorScope();
    };
    await device.run(work);
    expect((await owners).message).toMatch(/usage/i);
    await device.close();
    borrowed.destroy();
  });

  test('still reports the errors of our own work, and is not destroyed by closing', async () => {
    const borrowed = fakeGpuDevice();
    const device = new Device({ borrowed });
    let buffer;
    const work = async (batch) => {
      borrowed.errors.validation = 'a bad size';
      buffer = batch.retain(batch.buffer('ours', 16));
    };
    await expect(device.run(work)).rejects.toThrow(/a bad size/);
    await device.close();
    expect([buffer.destroyed, borrowed.destroyed]).toEqual([true, false]);
  });

  test('gives way to one of our own when it is lost', async () => {
    const [borrowed, own] = [fakeGpuDevice(), fakeGpuDevice()];
    let losses = 0;
    const device = new Device({ borrowed, acquire: async () => own, onLost: () => losses++ });
    (await device.gpu()).device.destroy();
    await nextTurn();
    expect([(await device.gpu()).device === own, losses]).toEqual([true, 1]);
    await device.close();
    await nextTurn();
    expect([own.destroyed, losses]).toEqual([true, 1]);
  });
});

describe('engines that share a device', () => {
  const field = preset('levin/22', { size: [40, 40], samples: 1 });
  const plant = preset('abop/1.24f', { size: [40, 40], steps: 3 });

  function twoEngines() {
    const spies = [];
    const acquire = async () => {
      const opened = await acquireDevice(true);
      spies.push(standIn(opened));
      return opened;
    };
    const device = new Device({ acquire, wait: waitIdly });
    const engine = () => new Engine({ backend: 'gpu', device, interactive: true });
    const iterations = () => spies.flatMap(({ submits }) => submits).filter(({ groups }) => groups.iterate).length;
    return { device, first: engine(), second: engine(), spies, iterations };
  }

  test('keep their own caches, and outlive each other', async () => {
    const { device, first, second, spies, iterations } = twoEngines();
    const pictures = await Promise.all([first.pixels(field), second.pixels(plant)]);
    expect(pictures).toEqual([await gpu.pixels(field), await gpu.pixels(plant)]);
    await second.close();
    expect(await first.pixels(field)).toEqual(pictures[0]);
    expect([spies.length, iterations()]).toEqual([1, 1]);
    await device.close();
  });

  test('give their memory back when they close, and leave the others their caches', async () => {
    const { device, first, second, spies, iterations } = twoEngines();
    await first.pixels(field);
    const before = spies[0].liveBytes;
    await second.pixels({ ...plant, size: [200, 200] });
    await second.close();
    expect(spies[0].liveBytes).toBeLessThanOrEqual(before);
    await first.pixels(field);
    expect(iterations()).toBe(1);
    await first.close();
    expect(spies[0].liveBytes).toBe(0);
    await device.close();
  });

  test('keep the cells of a field while they paint another kind of still', async () => {
    const { device, first, iterations } = twoEngines();
    for (const scene of [field, plant, field]) await first.pixels(scene);
    expect(iterations()).toBe(1);
    await device.close();
  });

  test('all recover when it is lost', async () => {
    const { device, first, second } = twoEngines();
    const both = () => Promise.all([first.pixels(field), second.pixels(field)]);
    const before = await both();
    (await device.gpu()).device.destroy();
    expect(await both()).toEqual(before);
    await device.close();
  });
});
