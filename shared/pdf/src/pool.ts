import { Worker } from 'node:worker_threads';
import type { PdfDocument, PdfReport } from './types.ts';

export type RenderRequest = { document: PdfDocument } | { report: PdfReport };
export type RenderReply = { bytes: Uint8Array } | { error: string };

export interface PdfPoolOptions {
  /** The most threads at once. Default 1. */
  threads?: number;
  /** The most requests waiting for a thread; more are refused as `busy`. Default 50. */
  maxQueued?: number;
  /** The longest that one PDF may take once a thread has it. Default 30 s. */
  timeLimitMs?: number;
  /** How long a thread with no work is kept. Default 30 s. */
  idleMs?: number;
  /** Each thread's heap limit. Default 512 MB. */
  heapMb?: number;
}

export class PdfRenderError extends Error {
  override readonly name = 'PdfRenderError';

  constructor(
    readonly code: 'busy' | 'timeout' | 'crashed' | 'failed' | 'closed',
    message: string,
  ) {
    super(message);
  }
}

interface Job {
  request: RenderRequest;
  resolve(bytes: Buffer): void;
  reject(error: PdfRenderError): void;
}

interface Thread {
  worker: Worker;
  job?: Job;
  /** The time limit while it has a job, and the idle limit while it has none. */
  timer?: NodeJS.Timeout;
}

const closed = () => new PdfRenderError('closed', 'The PDF renderer has been shut down.');
const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Renders PDFs off the main thread. `script` is a module that calls `serveRenderRequests()`. */
export class PdfPool {
  private readonly threads = new Set<Thread>();
  private readonly queue: Job[] = [];
  private readonly limits: Required<PdfPoolOptions>;
  private isClosed = false;

  constructor(
    private readonly script: URL | string,
    { threads = 1, maxQueued = 50, timeLimitMs = 30_000, idleMs = 30_000, heapMb = 512 }: PdfPoolOptions = {},
  ) {
    this.limits = { threads, maxQueued, timeLimitMs, idleMs, heapMb };
  }

  get runningThreads(): number {
    return this.threads.size;
  }

  renderDocument(document: PdfDocument): Promise<Buffer> {
    return this.submit({ document });
  }

  renderReport(report: PdfReport): Promise<Buffer> {
    return this.submit({ report });
  }

  /** Stops the threads. Work that is waiting or under way fails as `closed`. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const job of this.queue.splice(0)) job.reject(closed());
    await Promise.all([...this.threads].map((thread) => this.retire(thread, closed())));
  }

  private submit(request: RenderRequest): Promise<Buffer> {
    if (this.isClosed) return Promise.reject(closed());
    return new Promise((resolve, reject) => {
      this.queue.push({ request, resolve, reject });
      this.dispatch();
      if (this.queue.length > this.limits.maxQueued) {
        this.queue
          .pop()
          ?.reject(new PdfRenderError('busy', 'Too many PDFs are being made. Try again shortly.'));
      }
    });
  }

  private dispatch(): void {
    for (;;) {
      const idle = [...this.threads].find((thread) => !thread.job);
      const job = idle || this.threads.size < this.limits.threads ? this.queue.shift() : undefined;
      if (!job) return;
      try {
        this.assign(idle ?? this.start(), job);
      } catch (error) {
        job.reject(new PdfRenderError('failed', `The PDF could not be started: ${messageOf(error)}`));
      }
    }
  }

  private start(): Thread {
    const script = String(this.script).startsWith('file:') ? new URL(this.script) : this.script;
    const worker = new Worker(script, { resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMb } });
    const thread: Thread = { worker };
    const crash = (cause: string) =>
      this.retire(thread, new PdfRenderError('crashed', `The PDF thread stopped: ${cause}`));
    worker.on('message', (reply: RenderReply) => this.finish(thread, reply));
    worker.on('error', (error) => crash(messageOf(error)));
    worker.on('exit', (code) => crash(`exit code ${code}`));
    // The time limit's timer keeps the process alive during a job; an idle thread must not.
    worker.unref();
    this.threads.add(thread);
    this.rest(thread);
    return thread;
  }

  private assign(thread: Thread, job: Job): void {
    const { timeLimitMs } = this.limits;
    thread.worker.postMessage(job.request);
    thread.job = job;
    clearTimeout(thread.timer);
    thread.timer = setTimeout(
      () => this.retire(thread, new PdfRenderError('timeout', `The PDF took longer than ${timeLimitMs} ms.`)),
      timeLimitMs,
    );
  }

  private finish(thread: Thread, reply: RenderReply): void {
    if (!this.threads.has(thread)) return;
    if ('error' in reply)
      thread.job?.reject(new PdfRenderError('failed', `The PDF could not be made: ${reply.error}`));
    else thread.job?.resolve(Buffer.from(reply.bytes.buffer, reply.bytes.byteOffset, reply.bytes.byteLength));
    this.rest(thread);
    this.dispatch();
  }

  private rest(thread: Thread): void {
    thread.job = undefined;
    clearTimeout(thread.timer);
    thread.timer = setTimeout(() => this.retire(thread, closed()), this.limits.idleMs).unref();
  }

  /** Ends a thread, failing only the job that it held. Waiting jobs get a new one. */
  private async retire(thread: Thread, reason: PdfRenderError): Promise<void> {
    if (!this.threads.delete(thread)) return;
    clearTimeout(thread.timer);
    thread.job?.reject(reason);
    this.dispatch();
    await thread.worker.terminate();
  }
}
