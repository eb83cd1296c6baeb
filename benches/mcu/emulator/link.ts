// The conversation with the judge, on standard input and output. Each event is a line that begins
// with a word and the time in nanoseconds. The judge answers a question with a number.

import { readSync, writeSync } from 'node:fs';

let unsent = '';

export function tell(...fields: (string | number)[]): void {
  unsent += `${fields.join(' ')}\n`;
}

export function flush(): void {
  const bytes = Buffer.from(unsent);
  for (let sent = 0; sent < bytes.length; ) sent += writeSync(1, bytes, sent);
  unsent = '';
}

const answer = Buffer.alloc(32);

export function ask(...fields: (string | number)[]): number {
  tell(...fields);
  flush();
  const length = readSync(0, answer);
  if (length === 0) process.exit(1);
  return Number(answer.toString('latin1', 0, length));
}
