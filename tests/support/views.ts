// Scenes, and trials that more than one browser takes, for the tests of live views.
import { expect } from 'vitest';
import { checkScene } from '../../src/scene/scene';
import { cpu } from './engines';
import { meanGap } from './numbers';

export const STAR = { morphogen: 2, kind: 'field', formula: 'z^5 + v', v: [0.7, 0.3], limit: 10 };
export const TWIG = { morphogen: 2, kind: 'structure', grammar: 'axiom: F\nangle: 25\nF -> F[+F]F[-F]F', steps: 3 };

/** A page with one canvas, whose view is the global `view`, and whose events are listed in `heard`. */
export async function openView(
  site,
  scene,
  { options = {}, html = '<canvas width="160" height="120"></canvas>', ...rest } = {},
) {
  const visitor = await site.withLibrary(html, rest);
  await visitor.run(
    (given, settings) => {
      const view = (globalThis.view = globalThis.createView(document.querySelector('canvas'), given, settings));
      globalThis.heard = [];
      for (const type of ['load', 'change', 'settle', 'play', 'pause', 'frame', 'idle', 'note', 'error'])
        view.addEventListener(type, ({ detail }) =>
          globalThis.heard.push({ type, detail: detail instanceof Error ? detail.message : detail }),
        );
    },
    scene,
    options,
  );
  return {
    ...visitor,
    idle: () => visitor.run(() => globalThis.view.idle()),
    scene: () => visitor.run(() => globalThis.view.scene),
    /** The details of the events of a type, which are then forgotten. */
    heard: (wanted) =>
      visitor.run((type) => {
        const details = globalThis.heard.filter((event) => event.type === type).map(({ detail }) => detail);
        globalThis.heard = globalThis.heard.filter((event) => event.type !== type);
        return details;
      }, wanted),
  };
}

export const stillPixels = (scene, size) => cpu.pixels(checkScene({ ...scene, size }));

/** The screen shows what a file of the same size would hold. */
export async function expectPictureOf(visitor, scene, selector?) {
  const { data, width, height } = await visitor.picture(selector);
  expect(meanGap(data, await stillPixels(scene, [width, height]))).toBeLessThan(0.6);
}

const CANVASES = [
  '<canvas></canvas>',
  '<canvas width="90" height="60"></canvas>',
  '<canvas width="90" height="60" style="width: 120px"></canvas>',
  '<canvas width="90" height="60" style="height: 40px"></canvas>',
  '<canvas style="width: 50px; height: 70px"></canvas>',
  '<canvas style="width: 60px; aspect-ratio: 1"></canvas>',
  '<canvas width="60" height="40" style="padding: 7px; border: 3px solid"></canvas>',
  '<div style="width: 100px"><canvas width="400" height="200" style="max-width: 100%; height: auto"></canvas></div>',
  '<div style="width: 100px"><canvas style="width: 100%"></canvas></div>',
  '<div style="display: flex; width: 150px"><canvas width="60" height="40"></canvas><p>text</p></div>',
  '<div style="display: grid; width: 150px"><canvas width="60" height="40"></canvas></div>',
  '<table><tr><td><canvas width="60" height="40"></canvas></td></tr></table>',
];

/** However CSS sizes a canvas, its view leaves it in its place, at any resolution, and fills it at the screen's density. */
export async function expectCanvasesStayPut(site) {
  const html = CANVASES.map((markup) => `<div>${markup}</div>`).join('');
  const visitor = await site.withLibrary(html, { viewport: { deviceScaleFactor: 2, height: 1200 } });
  const { before, during, after, pixels, content } = await visitor.run(async (scene) => {
    const canvases = [...document.querySelectorAll('canvas')];
    const boxes = () => canvases.map((canvas) => JSON.stringify(canvas.getBoundingClientRect()));
    const inside = ({ clientWidth, clientHeight, style }) =>
      [clientWidth, clientHeight].map((side) => 2 * (side - 2 * (parseFloat(style.padding) || 0)));
    const result = { before: boxes(), during: [], content: canvases.map(inside) };
    const views = canvases.map((canvas) => globalThis.createView(canvas, scene));
    for (const view of views) view.addEventListener('frame', () => result.during.push(boxes()));
    await Promise.all(views.map((view) => view.idle()));
    result.pixels = canvases.map(({ width, height }) => [width, height]);
    await Promise.all(views.map((view) => view.destroy()));
    return { ...result, after: boxes() };
  }, STAR);
  for (const boxes of [...during, after]) expect(boxes).toEqual(before);
  expect(pixels).toEqual(content);
}
