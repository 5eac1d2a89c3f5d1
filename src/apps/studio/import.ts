// Opens files and folders that are dropped on the page or chosen from a dialog.
import { InputError, messageOf } from '../../core/errors';
import { LIMITS, refuseOver } from '../../core/limits';
import { formatInteger } from '../../core/text';
import { isPng } from '../../files/png-chunks';
import { decodeText } from '../../files/read/decode';
import { extensionOf, unreadGrammar } from '../../files/read/open';
import { undefinedIfInvalid } from '../../scene/version-1';
import { box, element, text } from './dom';
import { holdsScene, sortFiles, withPaletteFile, type FileGroup, type Offer } from './dropped-files';
import { runReportingErrors, toast } from './notices';
import type { Studio } from './studio';
import { closeDialog, openDialog } from './views/dialog';
import { tile } from './views/tiles';

const MOST_TILES = 2000;
const PICTURE = /^(jpe?g|webp|gif|rgb|tiff?|bmp)$/;

async function bytesOf(file: File): Promise<Uint8Array> {
  const bytes = new Uint8Array(await file.slice(0, LIMITS.fileBytes + 2e5).arrayBuffer());
  if (!isPng(bytes)) refuseOver(LIMITS.fileBytes, file.size, `${file.name}: bytes in the file`);
  return bytes;
}

interface PickedFiles {
  folderName?: string;
  files: File[];
}

/** The files of a dropped folder, and of the folders within it. It stops once there are too many. */
async function addFolder(groups: PickedFiles[], folder: FileSystemDirectoryEntry): Promise<void> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  for (
    let batch;
    (batch = await new Promise<FileSystemEntry[]>((...callbacks) => reader.readEntries(...callbacks))).length > 0;
  )
    entries.push(...batch.filter(({ name }) => !name.startsWith('.')));
  const files = entries.filter((entry): entry is FileSystemFileEntry => entry.isFile);
  refuseOver(
    LIMITS.droppedFiles,
    groups.flatMap((group) => group.files).length + files.length,
    'files opened together',
  );
  groups.push({
    folderName: folder.name,
    files: await Promise.all(files.map((entry) => new Promise<File>((...callbacks) => entry.file(...callbacks)))),
  });
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name)))
    if (entry.isDirectory) await addFolder(groups, entry as FileSystemDirectoryEntry);
}

async function readGroup({ folderName, files }: PickedFiles, unused: string[]): Promise<FileGroup> {
  const contents = new Map<string, Uint8Array>();
  for (const file of files) {
    if (PICTURE.test(extensionOf(file.name))) {
      if (!folderName) unused.push(`${file.name} is a picture; open it alone to fit a formula to it`);
      continue;
    }
    await bytesOf(file).then(
      (bytes) => contents.set(file.name, bytes),
      (error) => unused.push(messageOf(error)),
    );
  }
  return { folderName, files: contents };
}

function listed(messages: string[]): string {
  return [...messages.slice(0, 5), ...(messages.length > 5 ? [`and ${messages.length - 5} more`] : [])].join('; ');
}

/** Lets the user pick from several scenes. */
function chooseAmong(studio: Studio, offers: Offer[], unused: string[], choose: (offer: Offer) => Promise<void>): void {
  const sources = [...new Set(offers.map(({ source }) => source))];
  const { body, signal, close } = openDialog(sources.length === 1 ? sources[0] : `${sources.length} files`);
  const tiles = offers.slice(0, MOST_TILES).map((offer) =>
    tile(
      studio,
      () => offer.scene(),
      offer.title,
      sources.length > 1 ? offer.source : '',
      signal,
      () => choose(offer).then(close),
    ),
  );
  body.append(
    unused.length > 0 ? text(`Not opened: ${listed(unused)}.`, 'error') : '',
    offers.length > tiles.length
      ? text(
          `These are the first ${formatInteger(MOST_TILES)} of ${formatInteger(offers.length)}. Open fewer files to see the rest.`,
          'faint',
        )
      : '',
    box('tiles', ...tiles),
  );
}

async function openOffer(studio: Studio, offer: Offer): Promise<void> {
  const warnings: string[] = [];
  await studio.open(offer.scene((warning) => warnings.push(warning)));
  toast(warnings.length > 0 ? listed(warnings) : `Opened ${offer.source}`);
}

/** Returns whether the one file is something other than a scene, and has been dealt with. */
async function usedAlone(studio: Studio, file: File): Promise<boolean> {
  const { store } = studio;
  const extension = extensionOf(file.name);
  const isPicture = PICTURE.test(extension) || document.querySelector('dialog .sketch');
  const bytes = isPicture ? undefined : await bytesOf(file);
  if (!bytes || (isPng(bytes) && !holdsScene(bytes))) await (await import('./views/fit')).show(studio, file);
  else if (extension !== 'v') return false;
  else if (store.scene.kind === 'structure' && store.scene.notation === 'cpfg')
    store.commit({ ...store.scene, view: decodeText(bytes) });
  else throw new InputError('a .v file belongs with a cpfg model; open the two together');
  return true;
}

/** Opens scenes, grammars, cpfg's models, Fractint's files, palettes and PNGs. Where there are several, the user picks. */
export async function openFiles(
  studio: Studio,
  loose: File[],
  folders: FileSystemDirectoryEntry[] = [],
): Promise<void> {
  const { store } = studio;
  if (loose.length === 1 && folders.length === 0 && (await usedAlone(studio, loose[0]))) return;
  refuseOver(LIMITS.droppedFiles, loose.length, 'files opened together');
  const picked: PickedFiles[] = [{ files: loose }];
  for (const folder of folders) await addFolder(picked, folder);
  const unused: string[] = [];
  const groups: FileGroup[] = [];
  for (const group of picked) groups.push(await readGroup(group, unused));
  const sorted = groups.map(sortFiles);
  const offers = sorted.flatMap((each) => each.offers);
  const palettes = sorted.flatMap((each) => each.palettes);
  unused.push(...sorted.flatMap((each) => each.unused));

  if (offers.length === 0 && palettes.length > 0) {
    const recoloured = palettes.map(({ name, bytes }) => ({
      title: name,
      source: name,
      scene: () => withPaletteFile(store.scene, name, bytes),
    }));
    const recolour = async (offer: Offer): Promise<void> => store.commit(offer.scene());
    return palettes.length + unused.length > 1
      ? chooseAmong(studio, recoloured, unused, recolour)
      : recolour(recoloured[0]);
  }
  if (offers.length === 0)
    throw new InputError(listed(unused) || 'there is no scene, grammar or palette among these files');
  unused.push(
    ...sorted[0].palettes.map(({ name }) => `${name} goes with none of these; open it alone to colour a scene`),
  );
  // Beside one parameter set, formula files are there to serve it.
  const [first, ...others] = offers;
  const isOnly = others.every(({ source }) => extensionOf(first.source) === 'par' && extensionOf(source) === 'frm');
  if (!isOnly || (others.length > 0 && folders.length > 0))
    return chooseAmong(studio, offers, unused, (offer) => openOffer(studio, offer));
  try {
    await openOffer(studio, first);
  } catch (error) {
    const bytes = error instanceof InputError && error.place && groups[0].files.get(first.source);
    const broken = bytes && undefinedIfInvalid(() => unreadGrammar(first.source, bytes));
    if (!broken) throw error;
    return toast(messageOf(error), { label: 'Open it to repair', run: () => studio.open(broken).then(closeDialog) });
  }
  closeDialog();
  if (unused.length > 0) toast(`Not opened: ${listed(unused)}.`);
}

export function chooseFiles(studio: Studio): void {
  const input = element('input', {
    type: 'file',
    multiple: true,
    onchange: () => runReportingErrors(() => openFiles(studio, [...(input.files ?? [])])),
  });
  input.click();
}
