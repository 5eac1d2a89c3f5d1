/** A small file of every kind. Each has a comment that is not ASCII, and the decimal 0.5. */
export const SAMPLES = {
  'plant.lsys': '# café\naxiom: A(1)\nangle: 25\nsteps: 3\ndefine r = 0.5\nA(s) : s > 0 -> F(s) [+A(s*r)] [-A(s*r)]\n',
  'curve.l': 'Curve { ; café\n  Angle 6\n  Axiom F\n  F = F-@0.5F++F\n}\n',
  'model.l':
    '/* café */\n#define R 0.5\nLsystem: 1\nderivation length: 3\nAxiom: A(1)\nA(s) --> F(s) [-A(s*R)] A(s)\nendlsystem\n',
  'spray.nishida': '# café\naxiom: A\nsteps: 5\nA -> E-A/A 0.5, E+A/A .5\n',
  'tree.psys': '# café\nstart: [F W B]\nsteps: 3\nB -> [- F W B B] : 0.5\nB -> [+ F W B] : 1/2\n',
  'set.ifs': 'Set { ; café\n  0.5 0 0 0.5 0 0 0.5\n  0.4 -0.3 0.3 0.4 1 0 0.5\n}\n',
  'form.hogeweg': '0.11.0.0.0.1[1].0.0\n',
  'scene.json': '{\n "morphogen": 1,\n "kind": "structure",\n "note": "café",\n "angle": -0.5,\n "grammar": "F+F"\n}\n',
};
export const VIEW = '/* café */\nangle increment: -20\ninitial line width: 0.5\n';
export const PALETTE = '0 10 20 café\n255 128 0\n';
