/** Gathers a trace while a report is made. */
import type { Warning } from '../../formatter/diagnostics.js';
import { ResourceError, type ResourceFault } from '../../resolvers/errors.js';
import type { LoadRecorder, ServedBy } from '../../resolvers/recorder.js';
import type { LoadContext } from '../../resolvers/resolver.js';
import { REFUSALS, type Stage } from '../errors.js';
import type { Trace, TracedLoad, TracedMessage, TracedStage } from './types.js';
import type { Wording } from './wording.js';

type Lists = Pick<Trace, 'stages' | 'loads' | 'messages' | 'warnings'>;

// With the bound on each text, a trace stays within a few megabytes.
const MAX_ENTRIES = { stages: 1000, loads: 2000, messages: 1000, warnings: 200 };
// So that a report which fails after many lookups still shows the one that did it.
const ROOM_FOR_FAILED_LOADS = 100;
const PURPOSES: Partial<Record<Stage, TracedLoad['purpose']>> = {
  compile: 'module',
  source: 'source',
  format: 'image',
};
const STATUSES: Partial<Record<ResourceFault, number>> = REFUSALS;
const NOT_MODIFIED = 304;
const GIVEN_UP = 'It was given up.';

const round = (ms: number) => Math.round(ms * 100) / 100;

/** What the recorders of one trace share. */
class Ledger {
  readonly lists: Lists = { stages: [], loads: [], messages: [], warnings: [] };
  readonly omitted = { stages: 0, loads: 0, messages: 0, warnings: 0 };
  readonly underWay = new Set<TracedStage | TracedLoad>();
  readonly #began = performance.now();
  lastId = 0;

  constructor(readonly wording: Wording) {}

  get now(): number {
    return round(performance.now() - this.#began);
  }

  /** Gives false where the list is full. */
  add<Name extends keyof Lists>(name: Name, entry: Lists[Name][number], extraRoom = 0): boolean {
    const list: unknown[] = this.lists[name];
    const fits = list.length < MAX_ENTRIES[name] + extraRoom;
    if (fits) list.push(entry);
    else this.omitted[name]++;
    return fits;
  }

  end(span: TracedStage | TracedLoad | undefined): void {
    if (span && this.underWay.delete(span)) span.ms = round(this.now - span.start);
  }
}

/** Records one run. Each of its requests gets a recorder of its own, since a pipe answers with a run too. */
export class Recorder implements LoadRecorder {
  #stage: TracedStage | undefined;
  readonly #modules = new Set<string>();
  readonly #warned = new Set<string>();

  private constructor(
    private readonly ledger: Ledger,
    private readonly load?: TracedLoad,
  ) {}

  static start(wording: Wording): Recorder {
    return new Recorder(new Ledger(wording));
  }

  enter(stage: Stage): void {
    const { ledger } = this;
    if (stage === this.#stage?.stage) return;
    ledger.end(this.#stage);
    this.#stage = { stage, start: ledger.now, ms: 0, parent: this.load?.id };
    if (ledger.add('stages', this.#stage)) ledger.underWay.add(this.#stage);
  }

  readonly request: LoadRecorder['request'] = async (uri, context, ask) => {
    const { ledger } = this;
    const { wording } = ledger;
    const load = this.#newLoad(uri.href);
    const isKept = ledger.add('loads', load);
    if (load.purpose === 'module') this.#modules.add(uri.href);
    if (context.isGuess) {
      load.guess = 'unused';
      context.onUse?.(() => Object.assign(load, { guess: 'used' }));
    }
    const recorder = new Recorder(ledger, load);
    ledger.underWay.add(load);
    try {
      const answer = await ask({ ...context, recorder, retries: countingRetries(context, load) });
      if (!answer) {
        Object.assign(load, { status: STATUSES['not-allowed'], error: 'It may not be loaded.' });
        return answer;
      }
      load.servedBy ??= 'resolver';
      if ('redirect' in answer) {
        load.redirect = wording.uri(answer.redirect);
      } else {
        load.status ??= 200;
        load.bytes = answer.bytes.length;
        load.contentType = answer.contentType && wording.text(answer.contentType);
      }
      return answer;
    } catch (error) {
      if (error instanceof ResourceError) load.status ??= STATUSES[error.code];
      load.error = error instanceof ResourceError ? wording.text(error.message) : GIVEN_UP;
      throw error;
    } finally {
      ledger.end(recorder.#stage);
      ledger.end(load);
      if (!isKept && load.error) {
        ledger.omitted.loads--;
        ledger.add('loads', load, ROOM_FOR_FAILED_LOADS);
      }
    }
  };

  served(by: ServedBy, status: number | undefined): void {
    if (!this.load || this.load.servedBy) return;
    // The service was asked, but the bytes are the cache's.
    Object.assign(this.load, { servedBy: status === NOT_MODIFIED ? 'cache' : by, status });
  }

  modules(uris: readonly string[]): void {
    for (const uri of uris.filter((each) => !this.#modules.has(each))) {
      this.#modules.add(uri);
      this.ledger.add('loads', { ...this.#newLoad(uri), purpose: 'module', servedBy: 'cache', status: 200 });
    }
  }

  message({ text, file, line }: Pick<TracedMessage, 'text' | 'file' | 'line'>): void {
    const { ledger } = this;
    const { wording } = ledger;
    const at = ledger.now;
    ledger.add('messages', {
      text: wording.text(text),
      at,
      file: file && wording.uri(file),
      line,
      parent: this.load?.id,
    });
  }

  /** Another pipe's warnings reach the report that reads it, and are recorded there. */
  warnings(warnings: readonly Warning[]): void {
    if (this.load) return;
    for (const warning of warnings) {
      if (warning.code === 'xsl-message' || this.#warned.has(warning.message)) continue;
      this.#warned.add(warning.message);
      this.ledger.add('warnings', { ...warning, message: this.ledger.wording.text(warning.message) });
    }
  }

  /** A copy, since work that ignores its signal may go on. */
  finish(): Lists & Pick<Trace, 'ms' | 'omitted'> {
    const { ledger } = this;
    for (const span of ledger.underWay) {
      if ('uri' in span) span.error = GIVEN_UP;
      ledger.end(span);
    }
    return JSON.parse(JSON.stringify({ ms: ledger.now, ...ledger.lists, omitted: ledger.omitted }));
  }

  #newLoad(uri: string): TracedLoad {
    const { ledger } = this;
    const purpose = PURPOSES[this.#stage?.stage ?? 'request'] ?? 'lookup';
    return {
      id: ++ledger.lastId,
      parent: this.load?.id,
      uri: ledger.wording.uri(uri),
      purpose,
      start: ledger.now,
      ms: 0,
    };
  }
}

function countingRetries({ retries }: LoadContext, load: TracedLoad): LoadContext['retries'] {
  return (
    retries && {
      ...retries,
      onRetry(fault, waitMs) {
        load.retries = (load.retries ?? 0) + 1;
        retries.onRetry?.(fault, waitMs);
      },
    }
  );
}
