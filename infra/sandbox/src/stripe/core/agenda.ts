import type { Scope, Task, TaskName } from './state.ts';

const before = (a: Task | undefined, b: Task | undefined) =>
  a !== undefined && b !== undefined && (a.at - b.at || a.order - b.order) < 0;

function swap(heap: Task[], a: number, b: number): void {
  [heap[a], heap[b]] = [heap[b] as Task, heap[a] as Task];
}

/** Has something happen when the simulated clock reaches `at`. The agenda is a binary heap. */
export function schedule(scope: Scope, at: number, name: TaskName, subject: string): void {
  const { state } = scope.world;
  let index = state.agenda.push({ at, order: state.sequence++, name, account: scope.account, subject }) - 1;
  while (index > 0 && before(state.agenda[index], state.agenda[(index - 1) >> 1])) {
    swap(state.agenda, index, (index - 1) >> 1);
    index = (index - 1) >> 1;
  }
}

export function takeDue(agenda: Task[], time: number): Task | undefined {
  if (!agenda[0] || agenda[0].at > time) return undefined;
  swap(agenda, 0, agenda.length - 1);
  const due = agenda.pop();
  for (let index = 0; ; ) {
    const left = 2 * index + 1;
    const child = before(agenda[left + 1], agenda[left]) ? left + 1 : left;
    if (!before(agenda[child], agenda[index])) return due;
    swap(agenda, index, child);
    index = child;
  }
}
