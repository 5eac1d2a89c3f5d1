export { allKnobsOf, knobsOf, type Knob } from '../../scene/knobs';
