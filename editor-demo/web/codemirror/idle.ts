/** How long one slice of work may take, in milliseconds. */
export const SLICE = 5;

export function timeLeft(deadline: number): number {
  return Math.max(0, deadline - performance.now());
}

/** Calls a function in idle time for as long as it returns true, with a deadline for each call. */
export class IdleLoop {
  #scheduled = false;
  #stopped = false;

  constructor(private readonly work: (deadline: number) => boolean) {}

  start(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    const run = (): void => {
      this.#scheduled = false;
      if (!this.#stopped && this.work(performance.now() + SLICE)) this.start();
    };
    // A busy page has no idle time, hence the timeout. Safari has no idle callbacks.
    if (typeof requestIdleCallback === 'function') requestIdleCallback(run, { timeout: 50 });
    else setTimeout(run);
  }

  stop(): void {
    this.#stopped = true;
  }
}

/** Work that can pause at each `yield`. */
export type Job = Generator<undefined, void, undefined>;

/** Runs jobs in their order, until a deadline has passed. A job may add or remove others. */
export function runJobs(jobs: Job[], deadline: number): void {
  for (let job = jobs[0]; job; job = performance.now() < deadline ? jobs[0] : undefined)
    if (job.next().done && jobs[0] === job) jobs.shift();
}
