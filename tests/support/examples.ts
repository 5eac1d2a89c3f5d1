// Uses each page of examples/ as its reader would. The checkout and the installed package are both tried with this.
import { expect } from 'vitest';
import { meanGap } from './numbers';

const coloursIn = ({ data }) => new Set(new Uint32Array(Uint8Array.from(data).buffer)).size;

/** A plain canvas does not say when it is finished, so this waits for a drawn picture that passes `isWanted`. */
async function pictureWhen(visitor, isWanted = () => true) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline;) {
    const picture = await visitor.picture();
    if (coloursIn(picture) > 500 && isWanted(picture.data)) return picture.data;
  }
  throw new Error('the wanted picture did not appear');
}

export const EXAMPLES = {
  async mouse(visit, backend) {
    const visitor = await visit('mouse.html');
    const before = await pictureWhen(visitor);
    const { x, y } = await (await visitor.page.$('canvas')).boundingBox();
    await visitor.page.mouse.move(x + 500, y + 60, { steps: 5 });
    await pictureWhen(visitor, (after) => meanGap(after, before) > 10);
    const hasGpuContext = await visitor.run(() => document.querySelector('canvas').getContext('2d') === null);
    expect(hasGpuContext).toBe(backend === 'gpu');
  },

  async course(visit, backend) {
    const visitor = await visit('course.html');
    const ids = await visitor.page.$$eval('morphogen-view', (views) => views.map(({ id }) => id));
    expect(ids).toHaveLength(6);
    for (const id of ids) {
      const shown = await visitor.page.$eval(`#${id}`, async (element) => {
        element.scrollIntoView();
        await element.view.idle();
        const wasPlaying = element.view.playing;
        element.view.pause();
        await element.view.idle();
        return { wasPlaying, message: element.shadowRoot.querySelector('[part=message]').textContent };
      });
      expect(shown).toEqual({ wasPlaying: id === 'movie', message: '' });
      expect(coloursIn(await visitor.picture(`#${id} >>> canvas`))).toBeGreaterThan(100);
    }
    await visitor.page.$eval('#formula', (element) =>
      element.addEventListener('frame', ({ detail }) => (globalThis.drawnOn = detail.backend)),
    );
    await (await visitor.page.$('#formula >>> input')).focus();
    await visitor.page.keyboard.press('End');
    await visitor.until(() => document.querySelector('#power').textContent === 'The power is 9.');
    await visitor.page.$eval('#formula', ({ view }) => view.idle());
    expect(await visitor.run(() => globalThis.drawnOn)).toBe(backend);
  },

  async three(visit, backend) {
    const visitor = await visit('three.html');
    await visitor.until(() => globalThis.view);
    const glaze = async () => {
      await visitor.run(async () => {
        const { view, renderer, scene, camera, vase } = globalThis;
        renderer.setAnimationLoop(null);
        await view.idle();
        vase.rotation.y = 0.8;
        renderer.render(scene, camera);
      });
    };
    await glaze();
    // The palette is blue, and nothing else in the scene is.
    const blueShare = (data) =>
      data.filter((red, k) => k % 4 === 0 && data[k + 2] > red + 30).length / (data.length / 4);
    const before = await pictureWhen(visitor, (data) => blueShare(data) > 0.15);
    await (await visitor.page.$('input')).focus();
    await visitor.page.keyboard.press('End');
    await glaze();
    await pictureWhen(visitor, (after) => meanGap(after, before) > 1);
    expect(await visitor.run(() => Boolean(globalThis.renderer.backend.isWebGPUBackend))).toBe(backend === 'gpu');
  },
};
