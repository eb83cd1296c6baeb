// The conversation with the judge, on standard input and output. Each event is a line that begins
// with a word and the time in nanoseconds. The judge answers a question with a line.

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

const piece = Buffer.alloc(4096);

export function askForText(...fields: (string | number)[]): string {
  tell(...fields);
  flush();
  let answer = '';
  while (!answer.endsWith('\n')) {
    const length = readSync(0, piece);
    if (length === 0) process.exit(1);
    answer += piece.toString('latin1', 0, length);
  }
  return answer;
}

export function ask(...fields: (string | number)[]): number {
  return Number(askForText(...fields));
}
