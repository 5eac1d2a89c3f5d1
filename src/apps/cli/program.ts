// The command line's grammar. Each command's code loads only when it runs, so that help answers at once.
import { Argument, Command, Option } from 'commander';
import { packageVersion } from '../../hosts/node/package';
import type { Flags } from './flags';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function withCommonFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--backend <name>', 'auto takes a hardware GPU if there is one, else the CPU').choices([
        'auto',
        'gpu',
        'cpu',
      ]),
    )
    .option('--set <name=value>', 'a parameter, a define or any setting, such as colour.shading=bands', collect)
    .option('--folder <path>', 'another place for the formulas and palettes that a .par names', collect)
    .option('--seed <n>', 'for stochastic rules and perturbations')
    .option('--steps <n>', 'derivation steps; a fraction is part-way grown')
    .option('--size <WxH>', 'in pixels')
    .option('--threads <n>', 'CPU threads (default: all)')
    .option('--json', 'print the result as JSON');
}

function withSceneFlags(command: Command): Command {
  return withCommonFlags(command)
    .option('--samples <n>', "n×n point samples a pixel; or auto, which draws a field's edges by coverage")
    .option('--palette <name|file>', 'a palette, or a Fractint .map file')
    .option('--transparent', 'no background')
    .option('--angle <degrees>', "a structure's turning angle")
    .option('--light', 'a sun, a sky and a ground')
    .option('--no-light', 'none of them')
    .option('--fov <degrees>', "the camera's field of view; 0 for no perspective")
    .option('--wind <strength>', 'sway a structure, from 0 to 4; its movie loops')
    .option('--turntable', 'orbit once, in a movie that loops')
    .option('--formula <text>', 'a field, such as "z^3 + v"')
    .option('--algebra <name>', 'make a field solid: triplex, quaternion or bicomplex')
    .option('--v <re,im>', 'the constant v, with a third part for a solid field')
    .option('--window <x0,x1,y0,y1>', 'the part of the plane to show')
    .option('--centre <re,im>', 'with --radius, the square to show; every digit is kept')
    .addOption(new Option('--center <re,im>').hideHelp())
    .option('--radius <r>', 'down to 1e-300')
    .option('--rotation <degrees>', 'turn a field anticlockwise')
    .option('--dive <radius>', 'find a way down to this radius that keeps detail in view')
    .option('--limit <r>', 'the magnitude at which a cell escapes')
    .option('--iterations <n>', 'before a cell counts as a stem cell')
    .option('--escape <rule>', 'modulus, either or both')
    .option('--fit <how>', 'contain keeps pixels square; stretch maps the window exactly')
    .option('--to <scene>', 'morph into another field')
    .option('--sweep <name=from..to>', 'animate one setting, such as a=0..1 or v=0,0..1,0', collect)
    .option('--pace', "spend a field's frames where its form changes")
    .option('--loop', 'zoom into a self-similar structure, so that the movie repeats with no seam')
    .option('--detail <pixels>', 'in an SVG, merge whatever is smaller')
    .option('--hold', 'keep the camera on the last step while a structure grows')
    .option('--frames <n>', 'frames in a movie')
    .option('--fps <n>', 'frames a second')
    .option('--shutter <share>', 'motion blur, over this share of the time between frames, such as 0.5');
}

const SCENE = 'a preset, a .json scene, a grammar file (file.l#Entry), a PNG made here, or a share link';

export function buildProgram(): Command {
  const program = new Command('morphogen')
    .description('Biomorphs, L-systems and membrane systems on the GPU. With no command, opens the studio.')
    .version(packageVersion())
    .exitOverride()
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error/, 'morphogen')) })
    .option('--port <n>', 'for the studio (default: 5173, or the next that is free)')
    .option('--no-open', 'print the address without opening a browser')
    .allowExcessArguments()
    .action(async (flags: Flags) => {
      if (program.args.length > 0)
        program.error(
          `error: unknown command '${program.args[0]}'; try ${program.commands.map((known) => known.name()).join(', ')}`,
        );
      await (await import('./commands/serve')).serve(flags);
    })
    .addHelpText(
      'after',
      '\nExamples:\n  morphogen render levin/22 -o ball.png\n  morphogen render --formula "z^5 + v" --v 0.7,0.2 -o star.png\n  morphogen movie plant/oak -o oak.mp4',
    );
  const command = (name: string, description: string): Command =>
    program.command(name).description(description).allowExcessArguments(false);

  withCommonFlags(command('list', 'list the presets, or the entries of a Fractint file'))
    .argument('[file]')
    .action(async (file, flags) => (await import('./commands/list')).list(file, flags));
  withSceneFlags(command('render', 'write a picture, a model or data'))
    .argument('[scene]', SCENE)
    .requiredOption('-o, --output <file>', '.png .svg .glb .stl .npy, .json for the scene, or .lsys for its grammar')
    .option('--time <t>', 'the moment of its movie, from 0 to 1')
    .option('--dpi <n>', 'the pixels to an inch at which a PNG prints')
    .action(async (scene, flags) => (await import('./commands/render')).render(scene, flags));
  withSceneFlags(command('movie', 'write a movie, or encode a folder of frames'))
    .argument('[scene]', `${SCENE}; or a folder of frames`)
    .requiredOption('-o, --output <file>', '.mp4 .webm .gif, or a folder for numbered PNG frames')
    .option('--shard <i/n>', 'render every nth frame, from the ith')
    .action(async (scene, flags) => (await import('./commands/movie')).movie(scene, flags));
  withSceneFlags(command('derive', "print a structure's word"))
    .argument('<scene>', SCENE)
    .option('--count', 'only its length')
    .option('--slice <start:end>', 'only these symbols, counted from 0')
    .action(async (scene, flags) => (await import('./commands/derive')).derive(scene, flags));
  withSceneFlags(command('analyze', "run one of the papers' analyses"))
    .addArgument(
      new Argument('<kind>').choices([
        'moments',
        'sample',
        'recurrence',
        'ifs',
        'forest',
        'census',
        'distance',
        'key',
        'growth',
      ]),
    )
    .argument('[scene]', SCENE)
    .option('--specimens <n>', 'for sample (default: 10000)')
    .option('--share <s>', 'for distance: the share of cells that one step may change (default: 0.05)')
    .option('--dot', 'for recurrence and ifs: print the network as DOT')
    .option('-o, --output <file>', 'a picture: .png for forest and ifs, .svg for recurrence')
    .action(async (kind, scene, flags) => (await import('./commands/analyze')).analyze(kind, scene, flags));
  withCommonFlags(command('fit', 'search for a field that looks like a picture; Ctrl-C keeps the best so far'))
    .argument('<picture>', 'a PNG or a JPEG')
    .requiredOption('-o, --output <file>', '.json for the scene, or .png')
    .option('--seconds <n>', 'how long to search (default: 30)')
    .action(async (picture, flags) => (await import('./commands/fit')).fitPicture(picture, flags));
  withSceneFlags(command('verify', 'hold the GPU against the CPU reference; exits with 1 if they really differ'))
    .argument('[scenes...]', 'default: every preset')
    .option('--diff <file.png>', 'draw the differences: red for real ones, amber for chaotic cells')
    .action(async (scenes, flags) => (await import('./commands/verify')).verifyScenes(scenes, flags));
  withCommonFlags(command('bench', 'time the GPU against the CPU on this machine'))
    .option('--full', 'larger sizes and more runs')
    .option('--only <name>', 'the cases whose names contain this')
    .option('--report', 'print Markdown for a bug report, with a self-test')
    .action(async (flags) => (await import('./commands/bench')).bench(flags));
  return program;
}
