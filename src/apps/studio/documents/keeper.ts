// Keeps every document that holds work in the browser's storage, which all tabs share.
//
// The invariant is that a tab writes over a record only if it has seen that record as it is now, and no other tab has it
// open. The first is optimistic concurrency control: each write leaves a new stamp, which the next must know. The second
// is a claim, which a page gives up when it closes. A document that fails either test is forked: it takes a new identity,
// and both versions are kept. A claim that a crash leaves behind costs one needless fork.
//
// A document that cannot be written stays in `unsaved`, and is tried again. The tab's own storage holds those and the open
// document, so that a reload finds them whatever other tabs have done.
import { holdsWork, isSameRevision, newId, type Revision, type SceneDocument } from './document';
import { storedScene, type SafeStorage } from './storage';

const DOCUMENT = 'morphogen.2.document.';
const CLAIM = 'morphogen.2.open.';
const LAST = 'morphogen.2.last';
const TAB = 'morphogen.2.tab';
/** A scene that holds no work is remembered for the next visit only if it is this small, since work needs the room. */
const LARGEST_MEMENTO = 100_000;

/** A document as it is stored. Only the tab's own copy has a history. */
export interface DocumentRecord extends Revision, Pick<SceneDocument, 'time' | 'addsDetail' | 'home'> {
  id: string;
  /** The stamp of the shared record that this is, or that it was last in step with. */
  stamp?: string;
  /** In milliseconds since 1970. */
  modified: number;
  holdsWork: boolean;
  /** In the tab's own copy: it has changes that the shared record lacks. */
  isAhead?: boolean;
  past?: Revision[];
  future?: Revision[];
}

/** A piece of work that can be opened again. */
export interface KeptWork {
  id: string;
  modified: number;
  /** Throws an `InputError` if the record is damaged. */
  open(): SceneDocument;
  /** As it is stored. */
  text(): string;
  isUnsaved: boolean;
  isOpenElsewhere: boolean;
}

/** The shared record that a document was last in step with. */
interface Sync {
  stamp?: string;
  revision?: Revision;
}

const revisionIn = ({ scene, draft, shelved }: Revision): Revision => ({
  scene: storedScene(scene),
  draft: typeof draft === 'string' ? draft : undefined,
  shelved,
});

export class Keeper {
  /** Documents whose work is in no shared record. */
  readonly unsaved = new Set<SceneDocument>();
  /** Is called after every attempt to write. */
  onKept = (): void => {};
  private readonly page = newId();
  private readonly syncs = new WeakMap<SceneDocument, Sync>();
  private open?: SceneDocument;
  private claimed?: string;

  constructor(
    private readonly shared: SafeStorage,
    private readonly own: SafeStorage,
  ) {}

  /** The document that this tab had open before a reload, or else the last that any tab had open. */
  resume(): SceneDocument | undefined {
    const [open, ...unsaved] = this.own.readJson<DocumentRecord[]>(TAB) ?? [];
    for (const record of unsaved) this.unsaved.add(this.documentOf(record));
    const last = this.shared.readJson<DocumentRecord>(LAST);
    const remembered = last?.scene ? last : last && this.recordOf(last.id);
    const record = open ?? remembered;
    return record ? this.documentOf(record) : this.list()[0]?.open();
  }

  /** Writes the open document, and tries the unsaved ones again. */
  keep(document: SceneDocument): void {
    const previous = this.open;
    this.open = document;
    for (const each of new Set([document, ...(previous ? [previous] : []), ...this.unsaved])) this.write(each);
    this.claim(document.id);
    const last = holdsWork(document) ? { id: document.id } : this.recordFor(document);
    const json = JSON.stringify(last);
    if (json.length > LARGEST_MEMENTO || !this.shared.write(LAST, json)) this.shared.remove(LAST);
    this.writeOwn(0);
    this.onKept();
  }

  /** Keeps a document that is not open. Returns whether it is now in the shared storage. */
  add(document: SceneDocument): boolean {
    this.write(document);
    return !this.unsaved.has(document);
  }

  /** The page is going away, perhaps to be reloaded. */
  close(): void {
    if (!this.open) return;
    this.keep(this.open);
    const { past, future } = this.open;
    // As much of the history as there is room for.
    for (let steps = Math.max(past.length, future.length); steps > 0 && !this.writeOwn(steps);)
      steps = Math.floor(steps / 2);
    this.claim(undefined);
  }

  /** All work, the newest first. `known` are documents in memory, which come with their histories if they are up to date. */
  list(known: SceneDocument[] = []): KeptWork[] {
    const unsaved = [...this.unsaved].map((document): KeptWork => {
      const text = (): string => JSON.stringify(this.recordFor(document));
      return {
        id: document.id,
        modified: Date.now(),
        open: () => document,
        text,
        isUnsaved: true,
        isOpenElsewhere: false,
      };
    });
    const stored = this.shared.namesAfter(DOCUMENT).map((id): KeptWork => {
      const record = this.recordOf(id);
      const inMemory = known.find(
        (document) => document.id === id && this.syncs.get(document)?.stamp === record?.stamp,
      );
      return {
        id,
        modified: Number(record?.modified) || 0,
        open: () => inMemory ?? this.documentOf({ ...(record as DocumentRecord), id }),
        text: () => this.shared.read(DOCUMENT + id) ?? '',
        isUnsaved: false,
        isOpenElsewhere: this.isClaimedElsewhere(id),
      };
    });
    const isSuperseded = ({ id }: KeptWork): boolean => unsaved.some((work) => work.id === id);
    return [...unsaved, ...stored.filter((work) => !isSuperseded(work)).sort((a, b) => b.modified - a.modified)];
  }

  /** Removes a piece of work for good. A tab that has it open writes it again. */
  delete(id: string): void {
    for (const document of this.unsaved) if (document.id === id) this.unsaved.delete(document);
    for (const prefix of [DOCUMENT, CLAIM]) this.shared.remove(prefix + id);
    if (this.open) this.keep(this.open);
  }

  private recordOf(id: string): DocumentRecord | undefined {
    return this.shared.readJson<DocumentRecord>(DOCUMENT + id);
  }

  private recordFor(document: SceneDocument): DocumentRecord {
    const { id, present, time, addsDetail, home } = document;
    const { stamp, revision } = this.syncs.get(document) ?? {};
    const isAhead = !isSameRevision(present, revision) || undefined;
    return {
      id,
      stamp,
      modified: Date.now(),
      holdsWork: holdsWork(document),
      isAhead,
      ...present,
      time,
      addsDetail,
      home,
    };
  }

  private documentOf(record: DocumentRecord): SceneDocument {
    const { id, stamp, time, home, past = [], future = [] } = record;
    const present = revisionIn(record);
    const document = {
      id,
      present,
      past: past.map(revisionIn),
      future: future.map(revisionIn),
      time: time >= 0 && time <= 1 ? time : 0,
      addsDetail: record.addsDetail !== false,
      home,
      original: record.holdsWork === false ? present : undefined,
    };
    this.syncs.set(document, { stamp, revision: record.isAhead ? undefined : present });
    return document;
  }

  private isClaimedElsewhere(id: string): boolean {
    return (this.shared.read(CLAIM + id) ?? this.page) !== this.page;
  }

  /** A document with no record has none to protect. */
  private claim(id?: string): void {
    const { claimed, shared } = this;
    if (claimed && claimed !== id && !this.isClaimedElsewhere(claimed)) shared.remove(CLAIM + claimed);
    const isFree = id && shared.read(DOCUMENT + id) !== undefined && !this.isClaimedElsewhere(id);
    this.claimed = isFree && shared.write(CLAIM + id, this.page) ? id : undefined;
  }

  private write(document: SceneDocument): void {
    const { shared } = this;
    const sync = this.syncs.get(document) ?? {};
    const exists = shared.read(DOCUMENT + document.id) !== undefined;
    const stored = this.recordOf(document.id);
    const isOurs =
      !exists || (stored !== undefined && stored.stamp === sync.stamp && !this.isClaimedElsewhere(document.id));
    const isChanged = !exists || !isSameRevision(document.present, sync.revision);
    this.unsaved.delete(document);
    if (!holdsWork(document)) {
      if (exists && isOurs) for (const prefix of [DOCUMENT, CLAIM]) shared.remove(prefix + document.id);
      return;
    }
    if (!isChanged) {
      // The moment on show is worth keeping, but not worth a fork or a new stamp.
      const { time, addsDetail } = document;
      if (isOurs && (stored?.time !== time || stored.addsDetail !== addsDetail))
        shared.write(DOCUMENT + document.id, JSON.stringify({ ...stored, time, addsDetail }));
      return;
    }
    if (!isOurs) document.id = newId();
    const stamp = newId();
    const json = JSON.stringify({ ...this.recordFor(document), stamp, isAhead: undefined });
    const put = (): boolean => shared.write(DOCUMENT + document.id, json);
    if (put() || (shared.remove(LAST), put())) this.syncs.set(document, { stamp, revision: document.present });
    else this.unsaved.add(document);
  }

  /** Writes the tab's own copy, with so many steps of history each way. Returns whether there was room. */
  private writeOwn(steps: number): boolean {
    const { open, own } = this;
    if (!open) return true;
    const lastOf = (revisions: Revision[]): Revision[] => revisions.slice(Math.max(0, revisions.length - steps));
    const others = [...this.unsaved]
      .filter((document) => document !== open)
      .map((document) => this.recordFor(document));
    const records = [{ ...this.recordFor(open), past: lastOf(open.past), future: lastOf(open.future) }, ...others];
    if (own.write(TAB, JSON.stringify(records))) return true;
    // An old copy would come back after a reload in place of newer work, unless it is all that is left of some.
    if (steps === 0 && this.unsaved.size === 0) own.remove(TAB);
    return false;
  }
}
