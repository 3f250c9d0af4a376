// Windows refuses to replace or delete a file while a reader, an indexer or a virus scanner has it open. So may a
// share that Windows serves.

const BUSY_CODES = ["EPERM", "EACCES", "EBUSY"];
/** Each wait is twice the last, and they come to 5 s. */
const WAIT_MS = { first: 10, last: 2560 };

export function retryWhileBusy(action: () => void): void {
  for (let wait = WAIT_MS.first; ; wait *= 2) {
    try {
      return void action();
    } catch (error) {
      if (wait > WAIT_MS.last || !BUSY_CODES.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
  }
}
