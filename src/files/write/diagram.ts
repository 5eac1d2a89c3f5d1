import dagre from '@dagrejs/dagre';
import type { Network } from '../../analysis/prusinkiewicz/recurrence';
import { refuseOver } from '../../core/limits';
import { escapeXml } from '../../core/markup';

type Point = { x: number; y: number };

/** A data-flow network or control graph as SVG. Parallel arrows are drawn as one, with all their numbers. */
export function networkAsSvg({ nodes, arrows }: Network): string {
  const labels = new Map<string, number[]>();
  for (const { from, to, place } of arrows) {
    const key = [from, to].map((name) => nodes.indexOf(name)).join(' ');
    labels.set(key, [...(labels.get(key) ?? []), place]);
  }
  refuseOver(600, labels.size, 'arrows in a diagram');
  const text = (places: number[]): string => (places.length > 8 ? `${places.length} arrows` : places.join(', '));
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: 70,
    ranksep: 50,
    marginx: 50,
    marginy: 70,
  });
  nodes.forEach((_, k) => graph.setNode(String(k), { width: 44, height: 44 }));
  const loops: string[] = [];
  const pairs = [...labels].map(([key, places]) => [...key.split(' '), text(places)]);
  for (const [from, to, label] of pairs)
    if (from !== to) graph.setEdge(from, to, { width: 7 * label.length, height: 14, labelpos: 'c' });
  dagre.layout(graph);

  const caption = ({ x, y }: Point, label: string, size: number): string =>
    `<text x="${x}" y="${y}" font-size="${size}" text-anchor="middle" dominant-baseline="central" fill="currentColor">${escapeXml(label)}</text>`;
  const arrow = (path: string): string =>
    `<path d="${path}" fill="none" stroke="currentColor" stroke-width="1.3" marker-end="url(#head)"/>`;
  const onRim = (centre: Point, towards: Point): string => {
    const angle = Math.atan2(towards.y - centre.y, towards.x - centre.x);
    return `${centre.x + 23 * Math.cos(angle)} ${centre.y + 23 * Math.sin(angle)}`;
  };
  for (const [from, to, label] of pairs) {
    const [a, b] = [graph.node(from), graph.node(to)] as Point[];
    if (from === to)
      loops.push(arrow(`M${a.x - 11} ${a.y - 20}c-22 -42 44 -42 22 0`), caption({ x: a.x, y: a.y - 61 }, label, 12));
    else {
      const { x, y } = graph.edge(from, to) as Point;
      const control = { x: 2 * x - (a.x + b.x) / 2, y: 2 * y - (a.y + b.y) / 2 };
      loops.push(
        arrow(`M${onRim(a, control)}Q${control.x} ${control.y} ${onRim(b, control)}`),
        caption({ x, y: y - 11 }, label, 12),
      );
    }
  }
  const circles = nodes.map((name, k) => {
    const centre = graph.node(String(k)) as Point;
    return `<circle cx="${centre.x}" cy="${centre.y}" r="22" fill="#c8683c33" stroke="currentColor" stroke-width="1.3"/>${caption(centre, name, 17)}`;
  });
  const [width, height] = [graph.graph().width, graph.graph().height].map((side) =>
    Number.isFinite(side) ? side : 100,
  );
  const head =
    '<marker id="head" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="currentColor"/></marker>';
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="serif" role="img" aria-label="Network of symbols">${head}${loops.join('')}${circles.join('')}</svg>\n`;
}
